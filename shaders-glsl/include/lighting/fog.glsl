// Haze between the eye and a point.
#ifndef ASHLAR_FOG
#define ASHLAR_FOG

#include <common.glsl>

// 0 for none, 1 for linear, 2 for exponential and 3 for height fog.
layout(constant_id = 70) const uint FOG = 0;

struct FogData {
    // Already exposed.
    vec3 light;
    float reach;
    float start;
    // For linear fog, the share that each metre takes.
    float density;
    // The eye's, above the fog's base.
    float height;
    float inverse_thickness;
};

// The share of light that gets along a ray, which begins `rise` above the eye.
float fog_transmittance(FogData fog, vec3 direction, float span, float rise) {
    span = min(span, fog.reach);
    if (FOG == 1) return 1.0 - saturate((span - fog.start) * fog.density);
    if (FOG == 3) {
        // The mean density, as a share of that at the ray's lower end, so that nothing overflows.
        float climb = direction.y * span * fog.inverse_thickness, height = abs(climb);
        float lowest = (fog.height + rise) * fog.inverse_thickness + min(climb, 0.0);
        span *= exp(min(-lowest, 40.0)) * (height < 0.01 ? 1.0 - 0.5 * height : (1.0 - exp(-height)) / height);
    }
    return exp(-fog.density * span);
}

// The same, for the ray that ends at `offset` from the eye. Parallel rays begin beside the eye.
float fog_transmittance(FogData fog, vec3 offset, vec3 to_eye) {
    float span = max(-dot(offset, to_eye), 0.0);
    return fog_transmittance(fog, -to_eye, span, offset.y + to_eye.y * span);
}

#endif
