// Light sampling for NEE (next-event estimation): the environment, and emissive triangles as area lights.

#include "sky_cdf.glsl"

layout(constant_id = 22) const bool HAS_SKY = false;
layout(constant_id = 23) const bool HAS_EMITTERS = false;

struct EmissiveTriangle {
    uint instance;
    uint triangle;
    // This is the CDF of emitted power, up to and including this triangle.
    float cdf;
};

layout(set = 1, binding = 12) readonly buffer SkyCdf { float sky_cdf[]; };
layout(set = 1, binding = 13) readonly buffer EmissiveTriangles { EmissiveTriangle emitters[]; };

const float INFINITE_DISTANCE = 1e30;

// This is a sampled direction to a light, before its shadow ray is traced.
struct LightSample {
    vec3 direction;
    float t_max;
    // This is already divided by the pdf.
    vec3 light;
    // The pdf is in solid angle. It is 0 for a delta light, which BSDF sampling cannot hit.
    float pdf;
};

vec3 environment_radiance(vec3 direction) {
    return HAS_SKY ? max(sky_radiance(direction, 1e-9), 0.0) : tracing.uniform_radiance;
}

// Returns the values before and after an entry of the CDF that begins at `first`.
vec2 cdf_interval(uint first, uint entry) {
    return vec2(entry == 0 ? 0.0 : sky_cdf[first + entry - 1], sky_cdf[first + entry]);
}

// Inverts a CDF by binary search, and returns a continuous index. `count` must be a power of two.
float invert_cdf(uint first, uint count, float random) {
    float target = random * sky_cdf[first + count - 1];
    uint entry = 0;
    for (uint stride = count / 2; stride > 0; stride /= 2) {
        if (sky_cdf[first + entry + stride - 1] <= target) entry += stride;
    }
    vec2 interval = cdf_interval(first, entry);
    return float(entry) + clamp((target - interval.x) / max(interval.y - interval.x, 1e-30), 0.002, 0.998);
}

float sky_cell_pdf(uvec2 cell, vec3 direction) {
    vec2 interval = cdf_interval(cell.y * SKY_CELLS.x, cell.x);
    float solid_angle = 2.0 * PI * PI / float(SKY_CELL_COUNT) * max(length(direction.xz), 1e-6);
    return (interval.y - interval.x) / sky_cdf[SKY_CELL_COUNT + SKY_CELLS.y - 1] / solid_angle;
}

float sky_pdf(vec3 direction) {
    return sky_cell_pdf(min(uvec2(panorama_uv(direction) * vec2(SKY_CELLS)), SKY_CELLS - 1), direction);
}

LightSample sample_sky(vec2 random) {
    float row = invert_cdf(SKY_CELL_COUNT, SKY_CELLS.y, random.y);
    vec2 cell = vec2(invert_cdf(uint(row) * SKY_CELLS.x, SKY_CELLS.x, random.x), row);
    vec3 direction = cell_direction(cell);
    float pdf = sky_cell_pdf(uvec2(cell), direction);
    return LightSample(direction, INFINITE_DISTANCE, pdf > 0.0 ? environment_radiance(direction) / pdf : vec3(0.0), pdf);
}

// Returns the emitted radiance at the loaded hit. `cosine` is between its front normal and the way to the viewer.
vec3 emission(uint flags, float cosine) {
    if ((flags & ONE_SIDED) != 0 && cosine < 0.0) return vec3(0.0);
    return read_emissive() + ((flags & UNLIT) != 0 ? read_base_color().rgb : vec3(0.0));
}

// Returns the solid-angle pdf with which `sample_emitter` gives the loaded hit.
float emitter_pdf(uint flags, float distance, float cosine) {
    if (!HAS_EMITTERS || (flags & UNLIT) != 0) return 0.0;
    return max_component(MATERIAL.emissive) / tracing.emitter_power * square(distance) / max(abs(cosine), 1e-9);
}

// Picks an emissive triangle by power, and a uniform point on it. This overwrites the loaded hit.
LightSample sample_emitter(vec3 receiver, vec2 random) {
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

    vec3 direction = unit(shading_point.position - receiver);
    float t_max = distance(shading_point.position, receiver);
    float cosine = -dot(shading_point.geometric_normal, direction);
    uint flags = tlas_instances[hit.instance].flags;
    float pdf = emitter_pdf(flags, t_max, cosine);
    bool is_visible = (tlas_instances[hit.instance].layer_mask & tracing.layers) != 0
        && !is_clipped_away(shading_point.position - tracing.eye);
    vec3 light = is_visible && pdf > 0.0 ? emission(flags, cosine) * (opacity(flags) / pdf) : vec3(0.0);
    return LightSample(direction, t_max * 0.9999 - 2.0 * shading_point.ray_offset / max(abs(cosine), 0.01), light, pdf);
}
