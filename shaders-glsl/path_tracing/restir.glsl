// Samples one punctual light by RIS (resampled importance sampling) and ReSTIR's reuse of neighbours' reservoirs
// (Bitterli et al., "Spatiotemporal reservoir resampling", 2020). Reuse is unbiased, since it takes MIS weights from
// the balance heuristic and the target function ignores visibility.

#include <lighting/light.glsl>

layout(constant_id = 24) const bool HAS_LIGHTS = false;
// With one candidate, lights are sampled uniformly.
layout(constant_id = 25) const uint RIS_CANDIDATES = 1;
layout(constant_id = 26) const bool USES_RESTIR = false;

// Directional lights come first.
layout(set = 1, binding = 14) readonly buffer Lights { LightData lights[]; };

const uint NEIGHBORS = 3;
const float NEIGHBOR_RADIUS = 8.0;

struct Reservoir {
    vec3 position;
    // This is the index of the selected light. It is negative in an empty reservoir.
    float light;
    // This is zero on a surface that is lit from both sides.
    vec3 normal;
    // This is the unbiased contribution weight W, which stands for 1 / pdf of the selected light.
    float weight;
};

const Reservoir EMPTY_RESERVOIR = Reservoir(vec3(0.0), -1.0, vec3(0.0), 0.0);

LightSample sample_punctual_light(uint index, vec3 position) {
    LightData light = lights[index];
    if (index < tracing.directional_count) return LightSample(-light.direction, INFINITE_DISTANCE, light.intensity, 0.0);
    vec3 to_light = light.offset - position;
    float distance_squared = max(dot(to_light, to_light), 1e-12);
    to_light *= inversesqrt(distance_squared);
    float attenuation = max(range_window(light, distance_squared), 0.0) * spot_attenuation(light, to_light) / distance_squared;
    return LightSample(to_light, sqrt(distance_squared), light.intensity * attenuation, 0.0);
}

// RIS's target function is the unshadowed irradiance. It stays above zero behind the surface, since a clearcoat's
// normal may face another way.
float target_function(uint light, Reservoir at) {
    LightSample light_sample = sample_punctual_light(light, at.position);
    return max_component(light_sample.light) * (at.normal == vec3(0.0) ? 1.0 : max(dot(at.normal, light_sample.direction), 0.02));
}

// Runs RIS with weighted reservoir sampling over stratified candidates. With few lights, each is a candidate.
Reservoir ris_reservoir(vec3 position, vec3 normal, float random) {
    Reservoir reservoir = Reservoir(position, 0.0, normal, 0.0);
    uint count = min(RIS_CANDIDATES, tracing.light_count);
    float stratum_size = float(tracing.light_count) / float(count), weight_sum = 0.0, selected_target = 1.0;
    for (uint candidate = 0; candidate < count; candidate++) {
        float jitter = count == 1 ? random : count == tracing.light_count ? 0.5 : next_random();
        uint light = min(uint((float(candidate) + jitter) * stratum_size), tracing.light_count - 1);
        float target = target_function(light, reservoir);
        if (target <= 0.0) continue;
        weight_sum += target;
        // The random number is rescaled after each choice, so that one serves for all.
        float probability = target / weight_sum;
        if (random < probability) reservoir.light = float(light), selected_target = target;
        random = min(random < probability ? random / probability : (random - probability) / (1.0 - probability), 0.999999);
    }
    reservoir.weight = weight_sum * stratum_size / selected_target;
    return reservoir;
}

// This is ReSTIR's spatial reuse. The first reservoir is the pixel's own.
Reservoir merge_reservoirs(Reservoir all[NEIGHBORS + 1]) {
    Reservoir merged = all[0];
    float weight_sum = 0.0, selected_target = 1.0;
    [[unroll]] for (uint from = 0; from <= NEIGHBORS; from++) {
        if (all[from].weight <= 0.0) continue;
        float targets[NEIGHBORS + 1], sum = 0.0;
        [[unroll]] for (uint at = 0; at <= NEIGHBORS; at++) {
            targets[at] = all[at].light < 0.0 ? 0.0 : target_function(uint(all[from].light), all[at]);
            sum += targets[at];
        }
        float weight = targets[from] / max(sum, 1e-30) * targets[0] * all[from].weight;
        weight_sum += weight;
        if (next_random() * weight_sum < weight) merged.light = all[from].light, selected_target = targets[0];
    }
    merged.weight = weight_sum / selected_target;
    return merged;
}
