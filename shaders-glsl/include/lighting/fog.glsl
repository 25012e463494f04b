// Analytic fog between the eye and a point: linear, exponential, or exponential in height.
#ifndef ASHLAR_FOG
#define ASHLAR_FOG

#include <common.glsl>

// This is 0 for no fog, 1 for linear, 2 for exponential and 3 for height fog.
layout(constant_id = 70) const uint FOG = 0;

struct FogData {
    // The exposure is already applied to this colour.
    vec3 light;
    float reach;
    float start;
    // For linear fog, this is the opacity that each metre adds.
    float density;
    // This is the eye's height above the fog's base.
    float height;
    float inverse_thickness;
};

// Returns the transmittance along a ray of length `span`, which starts `rise` above the eye.
float fog_transmittance(FogData fog, vec3 direction, float span, float rise) {
    span = min(span, fog.reach);
    if (FOG == 1) return 1.0 - saturate((span - fog.start) * fog.density);
    if (FOG == 3) {
        // The mean density is taken relative to the ray's lower end, so that nothing overflows.
        float climb = direction.y * span * fog.inverse_thickness, height = abs(climb);
        float lowest = (fog.height + rise) * fog.inverse_thickness + min(climb, 0.0);
        span *= exp(min(-lowest, 40.0)) * (height < 0.01 ? 1.0 - 0.5 * height : (1.0 - exp(-height)) / height);
    }
    return exp(-fog.density * span);
}

// Returns the transmittance of the view ray that ends at `offset`. An orthographic ray starts beside the eye.
float fog_transmittance(FogData fog, vec3 offset, vec3 to_eye) {
    float span = max(-dot(offset, to_eye), 0.0);
    return fog_transmittance(fog, -to_eye, span, offset.y + to_eye.y * span);
}

#endif
