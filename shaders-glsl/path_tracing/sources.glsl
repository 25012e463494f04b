// Picks points on what has a size: the sky, and triangles that glow.

#include "sky_table.glsl"

layout(constant_id = 22) const bool HAS_SKY = false;
layout(constant_id = 23) const bool HAS_EMITTERS = false;

struct EmissiveTriangle {
    uint instance;
    uint triangle;
    // Its share of the power, with that of those before it.
    float cdf;
};

layout(set = 1, binding = 12) readonly buffer SkySums { float sky_sums[]; };
layout(set = 1, binding = 13) readonly buffer EmissiveTriangles { EmissiveTriangle emitters[]; };

const float FAR_AWAY = 1e30;

// Light from one direction, unless something is in the way.
struct Arrival {
    vec3 direction;
    float reach;
    // Divided by the density of the choice.
    vec3 light;
    // For each steradian. It is 0 for a light that no scattered ray can meet.
    float density;
};

vec3 environment_radiance(vec3 direction) {
    return HAS_SKY ? max(sky_radiance(direction, 1e-9), 0.0) : tracing.even_radiance;
}

// The sums before and after an entry of the run that begins at `first`.
vec2 sky_step(uint first, uint entry) {
    return vec2(entry == 0 ? 0.0 : sky_sums[first + entry - 1], sky_sums[first + entry]);
}

// The place at which a run of sums has reached this share of its total.
float invert_sky_sums(uint first, uint count, float share) {
    float goal = share * sky_sums[first + count - 1];
    uint entry = 0;
    for (uint stride = count / 2; stride > 0; stride /= 2) {
        if (sky_sums[first + entry + stride - 1] <= goal) entry += stride;
    }
    vec2 ends = sky_step(first, entry);
    return float(entry) + clamp((goal - ends.x) / max(ends.y - ends.x, 1e-30), 0.002, 0.998);
}

float cell_density(uvec2 cell, vec3 direction) {
    vec2 ends = sky_step(cell.y * SKY_CELLS.x, cell.x);
    float solid_angle = 2.0 * PI * PI / float(ROW_TOTALS) * max(length(direction.xz), 1e-6);
    return (ends.y - ends.x) / sky_sums[ROW_TOTALS + SKY_CELLS.y - 1] / solid_angle;
}

float sky_density(vec3 direction) {
    return cell_density(min(uvec2(panorama_uv(direction) * vec2(SKY_CELLS)), SKY_CELLS - 1), direction);
}

Arrival pick_sky(vec2 random) {
    float row = invert_sky_sums(ROW_TOTALS, SKY_CELLS.y, random.y);
    vec2 cell = vec2(invert_sky_sums(uint(row) * SKY_CELLS.x, SKY_CELLS.x, random.x), row);
    vec3 direction = cell_direction(cell);
    float density = cell_density(uvec2(cell), direction);
    return Arrival(direction, FAR_AWAY, density > 0.0 ? environment_radiance(direction) / density : vec3(0.0), density);
}

// The radiance of the placed and painted spot, whose front faces the viewer by `cosine`.
vec3 emission(uint flags, float cosine) {
    if ((flags & ONE_SIDED) != 0 && cosine < 0.0) return vec3(0.0);
    return read_emissive() + ((flags & UNLIT) != 0 ? read_base_color().rgb : vec3(0.0));
}

// The density with which `pick_emitter` gives the painted spot.
float emitter_density(uint flags, float distance, float cosine) {
    if (!HAS_EMITTERS || (flags & UNLIT) != 0) return 0.0;
    return max_component(MATERIAL.emissive) / tracing.emitter_power * square(distance) / max(abs(cosine), 1e-9);
}

// It moves `place`.
Arrival pick_emitter(vec3 receiver, vec2 random) {
    uint low = 0, high = tracing.emitter_count - 1;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (emitters[middle].cdf <= random.x) low = middle + 1;
        else high = middle;
    }
    float before = low == 0 ? 0.0 : emitters[low - 1].cdf;
    float root = sqrt(saturate((random.x - before) / max(emitters[low].cdf - before, 1e-30)));
    SurfaceHit hit = SurfaceHit(emitters[low].instance, emitters[low].triangle, root * vec2(1.0 - random.y, random.y));
    load_material_inputs(hit);
    load_geometry(hit);

    vec3 direction = unit(place.position - receiver);
    float reach = distance(place.position, receiver), cosine = -dot(place.flat_normal, direction);
    uint flags = tlas_instances[hit.instance].flags;
    float density = emitter_density(flags, reach, cosine);
    bool is_there = (tlas_instances[hit.instance].layer_mask & tracing.layers) != 0 && !is_clipped_away(place.position - tracing.eye);
    vec3 light = is_there && density > 0.0 ? emission(flags, cosine) * (opacity(flags) / density) : vec3(0.0);
    return Arrival(direction, reach * 0.9999 - 2.0 * place.clearance / max(abs(cosine), 0.01), light, density);
}
