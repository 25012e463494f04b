// Set 1 of the passes that shade: the light that arrives at a point, whatever its material.
#ifndef ASHLAR_LIGHTING
#define ASHLAR_LIGHTING

#include "common.glsl"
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

// A point that light falls on.
struct Receiver {
    vec3 offset;
    // Of the mesh itself, before any normal map, on the side that is seen.
    vec3 normal;
    // The share of the light from all around that the material says arrives.
    float occlusion;
    uint next_light;
};

// Light from one direction.
struct Incident {
    // Towards the light.
    vec3 direction;
    // On a surface that faces the light, after shadowing.
    vec3 illuminance;
};

Receiver receiver_at(vec3 offset, vec3 normal, float occlusion) {
    return Receiver(offset, normal, occlusion, DIRECTIONAL_LIGHTS);
}

// What a white matte surface with this normal reflects of the environment, with nothing in the way.
vec3 environment_diffuse(vec3 normal) {
    if (!HAS_PROBE) return lighting.even_radiance;
    float polynomials[9] = harmonic_polynomials(normal);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) sum += harmonics.coefficients[i].rgb * polynomials[i];
    return max(sum, 0.0);
}

// The environment in `direction`, blurred as by a surface of this roughness.
vec3 environment_radiance(vec3 direction, float roughness) {
    if (!HAS_PROBE) return lighting.even_radiance;
    return textureLod(prefiltered, direction, blur_of_roughness(roughness) * lighting.last_probe_level).rgb;
}

// What a matte lobe reflects of the light from all around.
vec3 indirect_diffuse(Receiver receiver, vec3 normal, vec3 albedo) {
    return albedo * environment_diffuse(normal) * receiver.occlusion;
}

// What a GGX lobe with this albedo reflects of the light from all around.
vec3 indirect_specular(Receiver receiver, vec3 normal, vec3 to_eye, float roughness, vec3 albedo) {
    // A rough lobe leans towards the normal (Lagarde and de Rousiers, "Moving Frostbite to PBR", 2014).
    float alpha = square(roughness);
    vec3 direction = mix(normal, reflect(-to_eye, normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha));
    return albedo * environment_radiance(direction, roughness) * receiver.occlusion;
}

Incident directional_light(Receiver receiver, uint index) {
    return Incident(-lights[index].direction, lights[index].intensity);
}

// Gives the next point or spot light that reaches `receiver`, or returns false when there is none.
// The falloffs are those that KHR_lights_punctual recommends.
bool next_local_light(inout Receiver receiver, out Incident incident) {
    while (HAS_LOCAL_LIGHTS && receiver.next_light < lighting.light_count) {
        LightData light = lights[receiver.next_light++];
        vec3 to_light = light.offset - receiver.offset;
        float distance_squared = max(dot(to_light, to_light), 1e-12);
        float window = 1.0 - square(distance_squared * light.inverse_range_squared);
        if (window <= 0.0) continue;
        to_light *= inversesqrt(distance_squared);
        float cone = square(saturate(light.cone_bias - light.cone_scale * dot(light.direction, to_light)));
        incident = Incident(to_light, light.intensity * (window * cone / distance_squared));
        return true;
    }
    return false;
}

#endif
