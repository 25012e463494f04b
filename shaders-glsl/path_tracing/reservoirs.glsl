// Picks one of the punctual lights, by resampling candidates and then the reservoirs that nearby
// pixels filled earlier (Bitterli et al., "Spatiotemporal reservoir resampling", 2020). They are
// weighed by the balance heuristic, and know nothing of shadows, so there is no bias.

#include <lighting/light.glsl>

layout(constant_id = 24) const bool HAS_LIGHTS = false;
// 1 picks every light alike.
layout(constant_id = 25) const uint CANDIDATES = 1;
layout(constant_id = 26) const bool SHARES_RESERVOIRS = false;

// Directional lights come first.
layout(set = 1, binding = 14) readonly buffer Lights { LightData lights[]; };

const uint NEIGHBORS = 3;
const float NEIGHBORHOOD = 8.0;

struct Reservoir {
    vec3 position;
    // Negative in one that was never filled.
    float light;
    // Zero where light counts from both sides.
    vec3 normal;
    // It stands for one over the chance of that light.
    float weight;
};

const Reservoir UNFILLED = Reservoir(vec3(0.0), -1.0, vec3(0.0), 0.0);

Arrival arrival_from(uint index, vec3 position) {
    LightData light = lights[index];
    if (index < tracing.directional_count) return Arrival(-light.direction, FAR_AWAY, light.intensity, 0.0);
    vec3 to_light = light.offset - position;
    float distance_squared = max(dot(to_light, to_light), 1e-12);
    to_light *= inversesqrt(distance_squared);
    float arriving = max(range_window(light, distance_squared), 0.0) * cone_share(light, to_light) / distance_squared;
    return Arrival(to_light, sqrt(distance_squared), light.intensity * arriving, 0.0);
}

// It is above zero behind the surface too, since a coat may face another way.
float worth(uint light, Reservoir at) {
    Arrival arrival = arrival_from(light, at.position);
    return max_component(arrival.light) * (at.normal == vec3(0.0) ? 1.0 : max(dot(at.normal, arrival.direction), 0.02));
}

// One candidate from each of equal parts of the list. With few lights, that is all of them.
Reservoir fill_reservoir(vec3 position, vec3 normal, float random) {
    Reservoir reservoir = Reservoir(position, 0.0, normal, 0.0);
    uint count = min(CANDIDATES, tracing.light_count);
    float part = float(tracing.light_count) / float(count), total = 0.0, chosen_worth = 1.0;
    for (uint candidate = 0; candidate < count; candidate++) {
        float within = count == 1 ? random : count == tracing.light_count ? 0.5 : next_noise();
        uint light = min(uint((float(candidate) + within) * part), tracing.light_count - 1);
        float own = worth(light, reservoir);
        if (own <= 0.0) continue;
        total += own;
        // One number serves for every choice, by stretching what is left of it.
        float chance = own / total;
        if (random < chance) reservoir.light = float(light), chosen_worth = own;
        random = min(random < chance ? random / chance : (random - chance) / (1.0 - chance), 0.999999);
    }
    reservoir.weight = total * part / chosen_worth;
    return reservoir;
}

// The first is the pixel's own.
Reservoir merge_reservoirs(Reservoir all[NEIGHBORS + 1]) {
    Reservoir merged = all[0];
    float total = 0.0, chosen_worth = 1.0;
    [[unroll]] for (uint from = 0; from <= NEIGHBORS; from++) {
        if (all[from].weight <= 0.0) continue;
        float worths[NEIGHBORS + 1], sum = 0.0;
        [[unroll]] for (uint at = 0; at <= NEIGHBORS; at++) {
            worths[at] = all[at].light < 0.0 ? 0.0 : worth(uint(all[from].light), all[at]);
            sum += worths[at];
        }
        float weight = worths[from] / max(sum, 1e-30) * worths[0] * all[from].weight;
        total += weight;
        if (next_noise() * total < weight) merged.light = all[from].light, chosen_worth = worths[0];
    }
    merged.weight = total / chosen_worth;
    return merged;
}
