// Set 1 of the passes that shade: the lights and the environment.
#ifndef ASHLAR_LIGHTING
#define ASHLAR_LIGHTING

#include "brdf.glsl"
#include "probe.glsl"

layout(constant_id = 0) const uint DIRECTIONAL_LIGHTS = 0;
layout(constant_id = 1) const bool HAS_LOCAL_LIGHTS = false;
// Without a probe, the environment is the same all around.
layout(constant_id = 2) const bool HAS_PROBE = false;

struct LightData {
    vec3 offset;
    float inverse_range_squared;
    vec3 intensity;
    // A spot's falloff is linear in the cosine, with this scale and bias, and then squared.
    float cone_scale;
    vec3 direction;
    float cone_bias;
};

layout(set = 1, binding = 0) uniform LightingUniforms {
    vec3 even_radiance;
    uint light_count;
    float last_probe_level;
} lighting;

// Directional lights come first.
layout(set = 1, binding = 1) readonly buffer Lights { LightData lights[]; };
layout(set = 1, binding = 2) uniform Harmonics { vec4 coefficients[9]; } harmonics;
layout(set = 1, binding = 3) uniform samplerCube prefiltered;
layout(set = 1, binding = 4) uniform sampler2D albedo_table;

// What a white matte surface with this normal reflects of the environment.
vec3 environment_diffuse(vec3 normal) {
    if (!HAS_PROBE) return lighting.even_radiance;
    float polynomials[9] = harmonic_polynomials(normal);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) sum += harmonics.coefficients[i].rgb * polynomials[i];
    return max(sum, 0.0);
}

vec3 environment_specular(Lobes lobes) {
    if (!HAS_PROBE) return lighting.even_radiance;
    // A rough lobe leans towards the normal (Lagarde and de Rousiers, "Moving Frostbite to PBR", 2014).
    float alpha = square(lobes.roughness);
    vec3 direction = mix(lobes.normal, reflect(-lobes.to_eye, lobes.normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha));
    return textureLod(prefiltered, direction, blur_of_roughness(lobes.roughness) * lighting.last_probe_level).rgb;
}

// The falloffs are those that KHR_lights_punctual recommends.
vec3 reflect_local_light(Lobes lobes, vec3 offset, LightData light) {
    vec3 to_light = light.offset - offset;
    float distance_squared = max(dot(to_light, to_light), 1e-12);
    float window = 1.0 - square(distance_squared * light.inverse_range_squared);
    if (window <= 0.0) return vec3(0.0);
    to_light *= inversesqrt(distance_squared);
    float cone = square(saturate(light.cone_bias - light.cone_scale * dot(light.direction, to_light)));
    return reflect_light(lobes, to_light) * light.intensity * (window * cone / distance_squared);
}

// The radiance that `surface`, at `offset` from the eye, reflects towards it.
vec3 shade(Surface surface, vec3 offset, vec3 to_eye, float occlusion) {
    vec2 table_uv = albedo_table_uv(facing_ratio(surface.normal, to_eye), surface.roughness);
    Lobes lobes = lobes_of(surface, to_eye, textureLod(albedo_table, table_uv, 0.0).xy);

    vec3 radiance = lobes.diffuse_albedo * environment_diffuse(lobes.normal);
    radiance = occlusion * (radiance + lobes.specular_albedo * environment_specular(lobes));
    for (uint i = 0; i < DIRECTIONAL_LIGHTS; i++) {
        radiance += reflect_light(lobes, -lights[i].direction) * lights[i].intensity;
    }
    if (HAS_LOCAL_LIGHTS) {
        for (uint i = DIRECTIONAL_LIGHTS; i < lighting.light_count; i++) {
            radiance += reflect_local_light(lobes, offset, lights[i]);
        }
    }
    return radiance;
}

#endif
