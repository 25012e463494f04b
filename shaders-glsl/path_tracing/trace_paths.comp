#version 460
// The path tracing megakernel, with NEE, MIS and Russian roulette.
// A dispatch extends each pixel's path by a few segments, and starts the next sample when a path ends (path
// regeneration). So its duration is bounded, no lane idles beside a long path, and no path is truncated.

#include <geometry/clipping.glsl>
#include <frame.glsl>
#include <lighting/sky.glsl>
#include "sobol.glsl"
#include "bsdf_sampling.glsl"
#include "scene.glsl"
#include "surface_hit.glsl"
#include "traversal.glsl"
#include "light_sampling.glsl"
#include "restir.glsl"
#include "path_state.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 15) uniform sampler2D dfg_lut;
layout(set = 1, binding = 16, rgba32f) uniform image2DArray path_state;
// For each tile, this is the largest number of samples that a pixel still lacks after this frame.
layout(set = 1, binding = 17) buffer SamplesLeft { uint samples_left[]; };

layout(push_constant) uniform TracePush {
    uint tile;
    uint first_row;
    uint end_row;
    // This counts the tile's earlier dispatches.
    uint dispatch_index;
    uint segments;
    uint writes_progress;
    uint seed;
} push;

// These index the Sobol sampler's pairs of dimensions. The camera takes the first two, and each bounce five more.
const uint BSDF_PAIR = 2, ROULETTE_PAIR = 3, FIRST_LIGHT_PAIR = 4, PAIRS_PER_BOUNCE = 5;
const uint MIN_ROULETTE_BOUNCES = 3;

struct Path {
    vec3 origin;
    // This is the BSDF pdf of `direction`, which MIS needs at the next hit.
    float pdf;
    vec3 direction;
    // This is 0 between samples.
    uint bounces;
    vec3 throughput;
    // This is 0 in air, and otherwise 1 plus the index of the material whose volume the path is in.
    uint medium;
} path;

ivec2 pixel;
vec4 radiance_sum, albedo_sum, normal_depth_sum;
Reservoir own_reservoir = EMPTY_RESERVOIR;

vec2 bounce_random(uint purpose) { return sobol_2d(path.bounces * PAIRS_PER_BOUNCE + purpose); }
vec4 load(int layer, ivec2 at) { return imageLoad(path_state, ivec3(at, layer)); }
void store(int layer, vec4 value) { imageStore(path_state, ivec3(pixel, layer), value); }
vec2 on_circle(float turn) { return vec2(cos(2.0 * PI * turn), sin(2.0 * PI * turn)); }

// Returns the MIS (multiple importance sampling) weight of the strategy with `pdf`, by Veach's power heuristic.
float power_heuristic(float pdf, float other_pdf) {
    return 1.0 / (1.0 + square(other_pdf / pdf));
}

// Adds radiance times the throughput to the pixel. It drops NaNs, and clamps indirect light against fireflies.
void add_radiance(vec3 light, bool is_indirect) {
    light *= path.throughput;
    float peak = max_component(light);
    if (peak < 1e30 && !any(isnan(light))) {
        radiance_sum.rgb += is_indirect && peak > tracing.firefly_clamp ? light * (tracing.firefly_clamp / peak) : light;
    }
}

// Starts a path with a thin-lens camera ray, and returns its t_max.
float generate_camera_ray() {
    // The pixel filter is an importance-sampled Gaussian, with the width and support of a 3-pixel Blackman-Harris.
    const float SIGMA = 0.42, TRUNCATED_MASS = 1.0 - exp(-0.5 * (1.5 / SIGMA) * (1.5 / SIGMA));
    vec2 in_pixel = sobol_2d(0), in_lens = sobol_2d(1);
    vec2 at = vec2(pixel) + 0.5 + SIGMA * sqrt(-2.0 * log(1.0 - TRUNCATED_MASS * in_pixel.x)) * on_circle(in_pixel.y);
    vec3 on_image_plane = tracing.corner + at.x * tracing.per_column + at.y * tracing.per_row;
    vec3 lens = mat2x3(basis_around(view.forward)) * on_circle(in_lens.y) * (sqrt(in_lens.x) * tracing.lens_radius);
    vec3 per_depth = view.forward + on_image_plane * view.perspective - lens / tracing.focus;
    vec3 origin = tracing.eye + on_image_plane * (1.0 - view.perspective) + lens + per_depth * tracing.near;
    path = Path(origin, 0.0, normalize(per_depth), 0, vec3(1.0), 0);
    return (tracing.far - tracing.near) * length(per_depth);
}

void shade_miss() {
    vec3 radiance = environment_radiance(path.direction);
    if (path.bounces > 0) {
        add_radiance(radiance * (HAS_SKY ? power_heuristic(path.pdf, sky_pdf(path.direction)) : 1.0), path.bounces > 1);
    } else {
        radiance_sum += tracing.background.a < 0.0 ? vec4(radiance + sun_disc(path.direction), 1.0) : tracing.background;
        albedo_sum.rgb += 1.0;
    }
}

Reservoir load_neighbor_reservoir() {
    ivec2 at = pixel + ivec2(round(on_circle(next_random()) * (next_random() * NEIGHBOR_RADIUS)));
    at = clamp(at, ivec2(0, push.first_row), ivec2(imageSize(path_state).x, push.end_row) - 1);
    int layer = RESERVOIR_LAYER + 2 * int(~push.dispatch_index & 1);
    vec4 first = load(layer, at), second = load(layer + 1, at);
    return Reservoir(first.xyz, first.w, second.xyz, second.w);
}

LightSample sample_lights(vec3 position, Bsdf bsdf, float random) {
    bool is_two_sided = bsdf.base_probabilities.zw != vec2(0.0);
    Reservoir reservoir = ris_reservoir(position, is_two_sided ? vec3(0.0) : bsdf.axes[2], random);
    if (USES_RESTIR && path.bounces == 0) {
        own_reservoir = reservoir;
        Reservoir all[NEIGHBORS + 1];
        all[0] = reservoir;
        [[unroll]] for (uint i = 1; i <= NEIGHBORS; i++) all[i] = push.dispatch_index == 0 ? EMPTY_RESERVOIR : load_neighbor_reservoir();
        reservoir = merge_reservoirs(all);
    }
    LightSample light_sample = sample_punctual_light(uint(reservoir.light), position);
    light_sample.light *= reservoir.weight;
    return light_sample;
}

// Offsets a new ray's origin. The shading normal decides the side, so that reflected light never leaks through.
vec3 offset_ray_origin(vec3 direction, Bsdf bsdf, vec3 position, vec3 normal_offset) {
    return position + (dot(direction, bsdf.axes[2]) < 0.0 ? -normal_offset : normal_offset);
}

// NEE (next-event estimation) traces one shadow ray each to the sky, an emissive triangle and a punctual light.
void add_direct_light(Bsdf bsdf, vec3 position, vec3 normal_offset) {
    [[dont_unroll]] for (uint strategy = 0; strategy < 3; strategy++) {
        if (!bvec3(HAS_SKY, HAS_EMITTERS, HAS_LIGHTS)[strategy]) continue;
        vec2 random = bounce_random(FIRST_LIGHT_PAIR + strategy);
        LightSample light_sample;
        if (HAS_SKY && strategy == 0) light_sample = sample_sky(random);
        else if (HAS_EMITTERS && strategy == 1) light_sample = sample_emitter(position, random);
        else if (HAS_LIGHTS) light_sample = sample_lights(position, bsdf, random.x);

        vec4 bsdf_value = eval_bsdf(bsdf, light_sample.direction);
        vec3 light = light_sample.light * bsdf_value.rgb
            * (light_sample.pdf > 0.0 ? power_heuristic(light_sample.pdf, bsdf_value.w) : 1.0);
        if (!(max_component(light) > 0.0)) continue;
        if (HAS_VOLUME && path.medium != 0 && dot(light_sample.direction, bsdf.axes[2]) > 0.0) {
            light *= exp2(-materials[path.medium - 1].absorption * light_sample.t_max);
        }
        SurfaceHit occluder;
        vec3 origin = offset_ray_origin(light_sample.direction, bsdf, position, normal_offset);
        if (!trace_ray(origin, light_sample.direction, light_sample.t_max, ANY_HIT, occluder)) {
            add_radiance(light, path.bounces > 0);
        }
    }
}

// Bends a shading normal that faces away from the viewer just far enough to face it.
vec3 bend_to_viewer(vec3 normal, vec3 to_eye) {
    return unit(normal + to_eye * max(0.01 - dot(normal, to_eye), 0.0));
}

// For dispersion, a path carries a single colour channel from its first dispersive surface on.
float ior_for_path(Translucency translucency) {
    if (translucency.dispersion == 0.0 || translucency.clear == 0.0) return translucency.ior;
    uint channel = (sample_index + pixel_seed % 3) % 3;
    vec3 channel_mask = vec3(equal(uvec3(channel), uvec3(0, 1, 2)));
    if (path.throughput * channel_mask != path.throughput) path.throughput *= 3.0 * channel_mask;
    return dispersed_iors(translucency.ior, translucency.dispersion)[channel];
}

// Traces and shades one segment of the path, and returns whether the path continues.
bool trace_segment(float t_max) {
    SurfaceHit hit;
    if (!trace_ray(path.origin, path.direction, t_max, path.bounces == 0 ? CAMERA_RAY : CLOSEST_HIT, hit)) {
        shade_miss();
        return false;
    }
    if (HAS_VOLUME && path.medium != 0) path.throughput *= exp2(-materials[path.medium - 1].absorption * t_max);
    load_shading_point(hit, path.direction);
    vec3 to_eye = -path.direction, position = shading_point.position;
    vec3 normal_offset = shading_point.geometric_normal * (shading_point.side * shading_point.ray_offset);
    uint flags = tlas_instances[hit.instance].flags;
    float cosine = dot(shading_point.geometric_normal, to_eye);
    float mis_weight = path.bounces == 0 ? 1.0 : power_heuristic(path.pdf, emitter_pdf(flags, t_max, cosine));
    add_radiance(emission(flags, cosine) * mis_weight, path.bounces > 1);

    Surface surface = read_surface(read_base_color().rgb);
    surface.normal = bend_to_viewer(surface.normal, to_eye);
    if (path.bounces == 0) {
        vec4 clip = view.clip_from_offset * vec4(position - tracing.eye, 1.0);
        radiance_sum.a += 1.0;
        albedo_sum.rgb += surface.base_color;
        normal_depth_sum += vec4(surface.normal, sample_index == 0 ? clip.z / clip.w : 0.0);
    }
    if ((flags & UNLIT) != 0 || path.bounces > tracing.max_bounces) return false;

    Layers layers = read_layers(surface.normal);
    layers.coat.normal = bend_to_viewer(layers.coat.normal, to_eye);
    bool has_volume = HAS_VOLUME && MATERIAL.thickness > 0.0;
    float ior = has_volume && layers.translucency.ior > 1.001 ? ior_for_path(layers.translucency) : 1.0;
    uint medium_behind = !has_volume ? path.medium : shading_point.side > 0.0 ? v_material + 1 : 0;
    Bsdf bsdf = make_bsdf(surface, layers, to_eye, shading_point.side > 0.0 ? ior : 1.0 / ior, dfg_lut);
    add_direct_light(bsdf, position, normal_offset);

    vec2 roulette = bounce_random(ROULETTE_PAIR);
    path.direction = sample_bsdf(bsdf, bounce_random(BSDF_PAIR), roulette.y);
    path.origin = offset_ray_origin(path.direction, bsdf, position, normal_offset);
    if (dot(path.direction, surface.normal) < 0.0) path.medium = medium_behind;
    vec4 bsdf_value = eval_bsdf(bsdf, path.direction);
    path.pdf = bsdf_value.w;
    path.throughput *= bsdf_value.rgb / bsdf_value.w;

    // Russian roulette ends paths of low throughput, and scales the survivors to stay unbiased.
    float peak = max_component(path.throughput), survival = path.bounces < MIN_ROULETTE_BOUNCES ? 1.0 : min(sqrt(peak), 0.98);
    path.throughput /= survival;
    return peak > 0.0 && peak < 1e20 && roulette.x < survival;
}

void load_pixel() {
    radiance_sum = albedo_sum = normal_depth_sum = vec4(0.0);
    path = Path(vec3(0.0), 0.0, vec3(0.0), 0, vec3(0.0), 0);
    if (push.dispatch_index == 0) return;
    radiance_sum = load(RADIANCE_LAYER, pixel), albedo_sum = load(ALBEDO_LAYER, pixel);
    normal_depth_sum = load(NORMAL_DEPTH_LAYER, pixel);
    vec4 first = load(PATH_LAYER, pixel), second = load(PATH_LAYER + 1, pixel), third = load(PATH_LAYER + 2, pixel);
    path = Path(first.xyz, first.w, second.xyz, uint(second.w), third.xyz, uint(third.w));
}

void store_pixel() {
    store(RADIANCE_LAYER, radiance_sum), store(ALBEDO_LAYER, albedo_sum), store(NORMAL_DEPTH_LAYER, normal_depth_sum);
    store(PATH_LAYER, vec4(path.origin, path.pdf));
    store(PATH_LAYER + 1, vec4(path.direction, path.bounces));
    store(PATH_LAYER + 2, vec4(path.throughput, path.medium));
    // The first dispatch writes both reservoirs, so that neither holds data from an earlier scene.
    for (int set = 0; USES_RESTIR && set < 2; set++) {
        if (push.dispatch_index > 0 && (set != int(push.dispatch_index & 1) || own_reservoir.light < 0.0)) continue;
        store(RESERVOIR_LAYER + 2 * set, vec4(own_reservoir.position, own_reservoir.light));
        store(RESERVOIR_LAYER + 2 * set + 1, vec4(own_reservoir.normal, own_reservoir.weight));
    }
}

uint remaining_samples() {
    return tracing.samples - min(uint(albedo_sum.a) - min(path.bounces, 1), tracing.samples);
}

void main() {
    pixel = ivec2(gl_GlobalInvocationID.xy + uvec2(0, push.first_row));
    if (pixel.x >= imageSize(path_state).x || pixel.y >= push.end_row) return;
    load_pixel();
    if (remaining_samples() == 0) return;
    pixel_seed = pcg(pcg(pcg(push.seed) + uint(pixel.x)) + uint(pixel.y));

    for (uint segment = 0; segment < push.segments && remaining_samples() > 0; segment++) {
        if (path.bounces == 0) albedo_sum.a += 1.0;
        sample_index = uint(albedo_sum.a) - 1;
        rng_state = pcg(pcg(~pixel_seed + sample_index) + path.bounces);
        float t_max = path.bounces == 0 ? generate_camera_ray() : INFINITE_DISTANCE;
        path.bounces = trace_segment(t_max) ? path.bounces + 1 : 0;
    }
    store_pixel();
    if (push.writes_progress != 0 && remaining_samples() > samples_left[push.tile]) {
        atomicMax(samples_left[push.tile], remaining_samples());
    }
}
