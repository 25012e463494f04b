// The environment map: a procedural sky, an equirectangular panorama, or a cube map.
#ifndef ASHLAR_SKY
#define ASHLAR_SKY

#include <common.glsl>

layout(constant_id = 0) const bool IS_PANORAMA = false;
layout(constant_id = 1) const bool IS_CUBE = false;

layout(set = 1, binding = 0) uniform SkyUniforms {
    vec3 to_sun;
    // Within this cone around an image's sun, radiance above `sun_ceiling` belongs to the directional light.
    float sun_cone_cosine;
    vec3 sun_illuminance;
    float sun_ceiling;
    // The procedural sky blends the radiances of the zenith, the horizon and the ground.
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

// Returns the radiance of the procedural sky's sun disc, which only the camera sees.
vec3 sun_disc(vec3 direction) {
    // This is twice the real sun's angular radius, which would cover only a few pixels.
    const float RADIUS = 0.01;
    if (IS_PANORAMA || IS_CUBE || direction.y <= 0.0) return vec3(0.0);
    // The edge falls off steeply, so that it is still smooth after the tone curve has clipped it.
    return sky.sun_illuminance * (exp2(-square(square(distance(direction, sky.to_sun) / RADIUS))) / (PI * square(RADIUS)));
}

vec2 panorama_uv(vec3 direction) {
    float longitude = direction.xz == vec2(0.0) ? 0.0 : atan(direction.z, direction.x);
    return vec2(longitude / (2.0 * PI) + 0.5, acos(clamp(direction.y, -1.0, 1.0)) / PI);
}

// Returns the radiance from a unit `direction`, averaged over about `angle` radians. It excludes the
// procedural sky's sun.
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
