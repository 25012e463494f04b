// The environment as the scene gives it: the built-in sky, a panorama, or six faces.
#ifndef ASHLAR_SKY
#define ASHLAR_SKY

#include <common.glsl>

layout(constant_id = 0) const bool IS_PANORAMA = false;
layout(constant_id = 1) const bool IS_CUBE = false;

layout(set = 1, binding = 0) uniform SkyUniforms {
    vec3 to_sun;
    // Within this cosine of an image's sun, what is brighter than the ceiling is the sun's own.
    float sun_cone_cosine;
    vec3 sun_illuminance;
    float sun_ceiling;
    // The built-in sky's radiances are this, the horizon and the ground.
    vec3 zenith;
    // What an image's texels are multiplied by.
    float image_scale;
    vec4 horizon;
    vec4 ground;
} sky;

layout(set = 1, binding = 1) uniform sampler2D panorama;
layout(set = 1, binding = 2) uniform samplerCube faces;

// Haze thickens towards the horizon from both sides, and scatters a glow around the sun.
vec3 built_in_sky(vec3 direction) {
    float from_sun = 1.0 - dot(direction, sky.to_sun);
    vec3 glow = sky.sun_illuminance * (0.07 * exp(-5.0 * from_sun) + 0.3 * exp(-150.0 * from_sun));
    vec3 air = mix(sky.zenith, sky.horizon.rgb, exp(-4.5 * max(direction.y, 0.0))) + glow;
    float down = max(-direction.y, 0.0);
    return mix(sky.ground.rgb, air, 1.0 / (1.0 + down * (4.0 + 30.0 * down)));
}

// The built-in sky's sun, as the camera sees it.
vec3 sun_disc(vec3 direction) {
    // Twice the real sun's, which would be a few pixels.
    const float RADIUS = 0.01;
    if (IS_PANORAMA || IS_CUBE || direction.y <= 0.0) return vec3(0.0);
    // The edge falls off steeply, so that it is still smooth after the tone curve has clipped it.
    return sky.sun_illuminance * (exp2(-square(square(distance(direction, sky.to_sun) / RADIUS))) / (PI * square(RADIUS)));
}

vec2 panorama_uv(vec3 direction) {
    float longitude = direction.xz == vec2(0.0) ? 0.0 : atan(direction.z, direction.x);
    return vec2(longitude / (2.0 * PI) + 0.5, acos(clamp(direction.y, -1.0, 1.0)) / PI);
}

// The radiance from a unit `direction`, averaged over about `angle` radians. The built-in sky's
// sun is not in it.
vec3 sky_radiance(vec3 direction, float angle) {
    if (IS_PANORAMA) {
        return sky.image_scale * textureLod(panorama, panorama_uv(direction), log2(angle * float(textureSize(panorama, 0).y) / PI)).rgb;
    }
    if (IS_CUBE) {
        // Cube maps are left-handed when seen from inside.
        return sky.image_scale * textureLod(faces, vec3(direction.xy, -direction.z), log2(angle * 0.5 * float(textureSize(faces, 0).x))).rgb;
    }
    return built_in_sky(direction);
}

#endif
