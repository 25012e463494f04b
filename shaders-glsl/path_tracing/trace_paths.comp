#version 460
// Takes each pixel's path a few steps further, and begins its next sample when it ends. So a
// dispatch has a known length, no lane idles beside a long path, and no path has to be cut short.

#include <geometry/clipping.glsl>
#include <frame.glsl>
#include <lighting/sky.glsl>
#include "sequence.glsl"
#include "scattering.glsl"
#include "scene.glsl"
#include "surface_hit.glsl"
#include "traversal.glsl"
#include "sources.glsl"
#include "reservoirs.glsl"
#include "record.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 15) uniform sampler2D dfg_lut;
layout(set = 1, binding = 16, rgba32f) uniform image2DArray record;
// For each band, the most samples that any pixel still lacks after this frame.
layout(set = 1, binding = 17) buffer SamplesLeft { uint samples_left[]; };

layout(push_constant) uniform TracePush {
    uint band;
    uint first_row;
    uint end_row;
    // How many dispatches the band has had.
    uint round;
    uint steps;
    uint reports;
    uint seed;
} push;

// Pairs of random numbers: two for the camera, and these for each bounce.
const uint FOR_DIRECTION = 2, FOR_FATE = 3, FOR_SOURCES = 4, PAIRS = 5;
const uint CERTAIN_BOUNCES = 3;

struct Path {
    vec3 origin;
    // Of the last direction's choice.
    float density;
    vec3 direction;
    // 0 between samples.
    uint bounces;
    vec3 weight;
    // 0 in air, and otherwise one more than the material whose volume it is in.
    uint medium;
} path;

ivec2 pixel;
vec4 light_sum, albedo_sum, shape_sum;
Reservoir own_reservoir = UNFILLED;

vec2 pair_for(uint purpose) { return even_pair(path.bounces * PAIRS + purpose); }
vec4 load(int layer, ivec2 at) { return imageLoad(record, ivec3(at, layer)); }
void store(int layer, vec4 value) { imageStore(record, ivec3(pixel, layer), value); }
vec2 on_circle(float turn) { return vec2(cos(2.0 * PI * turn), sin(2.0 * PI * turn)); }

// Veach's power heuristic: the share of a light that the choice with `density` answers for.
float share_of(float density, float other_density) {
    return 1.0 / (1.0 + square(other_density / density));
}

void add_light(vec3 light, bool has_bounced) {
    light *= path.weight;
    float peak = max_component(light);
    if (peak < 1e30 && !any(isnan(light))) light_sum.rgb += has_bounced && peak > tracing.brightest ? light * (tracing.brightest / peak) : light;
}

// Returns the ray's reach.
float leave_camera() {
    // A Gaussian as wide as a Blackman-Harris window of three pixels, and cut off where that ends.
    const float SIGMA = 0.42, KEPT = 1.0 - exp(-0.5 * (1.5 / SIGMA) * (1.5 / SIGMA));
    vec2 in_pixel = even_pair(0), in_lens = even_pair(1);
    vec2 at = vec2(pixel) + 0.5 + SIGMA * sqrt(-2.0 * log(1.0 - KEPT * in_pixel.x)) * on_circle(in_pixel.y);
    vec3 window = tracing.corner + at.x * tracing.per_column + at.y * tracing.per_row;
    vec3 lens = mat2x3(basis_around(view.forward)) * on_circle(in_lens.y) * (sqrt(in_lens.x) * tracing.lens_radius);
    vec3 per_depth = view.forward + window * view.perspective - lens / tracing.focus;
    vec3 origin = tracing.eye + window * (1.0 - view.perspective) + lens + per_depth * tracing.near;
    path = Path(origin, 0.0, normalize(per_depth), 0, vec3(1.0), 0);
    return (tracing.far - tracing.near) * length(per_depth);
}

void escape() {
    vec3 radiance = environment_radiance(path.direction);
    if (path.bounces > 0) {
        add_light(radiance * (HAS_SKY ? share_of(path.density, sky_density(path.direction)) : 1.0), path.bounces > 1);
    } else {
        light_sum += tracing.background.a < 0.0 ? vec4(radiance + sun_disc(path.direction), 1.0) : tracing.background;
        albedo_sum.rgb += 1.0;
    }
}

Reservoir neighbors_reservoir() {
    ivec2 at = pixel + ivec2(round(on_circle(next_noise()) * (next_noise() * NEIGHBORHOOD)));
    at = clamp(at, ivec2(0, push.first_row), ivec2(imageSize(record).x, push.end_row) - 1);
    int layer = RESERVOIR_LAYER + 2 * int(~push.round & 1);
    vec4 first = load(layer, at), second = load(layer + 1, at);
    return Reservoir(first.xyz, first.w, second.xyz, second.w);
}

Arrival pick_light(vec3 position, Scatterer scatterer, float random) {
    bool is_two_sided = scatterer.base_chances.zw != vec2(0.0);
    Reservoir reservoir = fill_reservoir(position, is_two_sided ? vec3(0.0) : scatterer.axes[2], random);
    if (SHARES_RESERVOIRS && path.bounces == 0) {
        own_reservoir = reservoir;
        Reservoir all[NEIGHBORS + 1];
        all[0] = reservoir;
        [[unroll]] for (uint i = 1; i <= NEIGHBORS; i++) all[i] = push.round == 0 ? UNFILLED : neighbors_reservoir();
        reservoir = merge_reservoirs(all);
    }
    Arrival arrival = arrival_from(uint(reservoir.light), position);
    arrival.light *= reservoir.weight;
    return arrival;
}

// The shading normal decides the side, so that what is reflected never leaks through.
vec3 start_of(vec3 direction, Scatterer scatterer, vec3 position, vec3 lift) {
    return position + (dot(direction, scatterer.axes[2]) < 0.0 ? -lift : lift);
}

// A shadow ray each for the sky, the glowing triangles and the punctual lights.
void add_direct_light(Scatterer scatterer, vec3 position, vec3 lift) {
    [[dont_unroll]] for (uint source = 0; source < 3; source++) {
        if (!bvec3(HAS_SKY, HAS_EMITTERS, HAS_LIGHTS)[source]) continue;
        vec2 random = pair_for(FOR_SOURCES + source);
        Arrival arrival;
        if (HAS_SKY && source == 0) arrival = pick_sky(random);
        else if (HAS_EMITTERS && source == 1) arrival = pick_emitter(position, random);
        else if (HAS_LIGHTS) arrival = pick_light(position, scatterer, random.x);

        vec4 scattered = scatter(scatterer, arrival.direction);
        vec3 light = arrival.light * scattered.rgb * (arrival.density > 0.0 ? share_of(arrival.density, scattered.w) : 1.0);
        if (!(max_component(light) > 0.0)) continue;
        if (HAS_VOLUME && path.medium != 0 && dot(arrival.direction, scatterer.axes[2]) > 0.0) {
            light *= exp2(-materials[path.medium - 1].absorption * arrival.reach);
        }
        SurfaceHit blocker;
        vec3 origin = start_of(arrival.direction, scatterer, position, lift);
        if (!cast_ray(origin, arrival.direction, arrival.reach, ANY, blocker)) add_light(light, path.bounces > 0);
    }
}

// A normal that an interpolation or a map has turned away is bent back just far enough to be seen.
vec3 facing(vec3 normal, vec3 to_eye) {
    return unit(normal + to_eye * max(0.01 - dot(normal, to_eye), 0.0));
}

// Each path follows one colour from its first dispersive surface on.
float ior_for_path(Translucency translucency) {
    if (translucency.dispersion == 0.0 || translucency.clear == 0.0) return translucency.ior;
    uint channel = (sample_number + pixel_seed % 3) % 3;
    vec3 kept = vec3(equal(uvec3(channel), uvec3(0, 1, 2)));
    if (path.weight * kept != path.weight) path.weight *= 3.0 * kept;
    return dispersed_iors(translucency.ior, translucency.dispersion)[channel];
}

// Follows the path to its next surface, and returns whether it goes on from there.
bool take_step(float reach) {
    SurfaceHit hit;
    if (!cast_ray(path.origin, path.direction, reach, path.bounces == 0 ? FROM_CAMERA : NEAREST, hit)) {
        escape();
        return false;
    }
    if (HAS_VOLUME && path.medium != 0) path.weight *= exp2(-materials[path.medium - 1].absorption * reach);
    load_shading_point(hit, path.direction);
    vec3 to_eye = -path.direction, position = place.position, lift = place.flat_normal * (place.side * place.clearance);
    uint flags = tlas_instances[hit.instance].flags;
    float cosine = dot(place.flat_normal, to_eye);
    float share = path.bounces == 0 ? 1.0 : share_of(path.density, emitter_density(flags, reach, cosine));
    add_light(emission(flags, cosine) * share, path.bounces > 1);

    Surface surface = read_surface(read_base_color().rgb);
    surface.normal = facing(surface.normal, to_eye);
    if (path.bounces == 0) {
        vec4 clip = view.clip_from_offset * vec4(position - tracing.eye, 1.0);
        light_sum.a += 1.0;
        albedo_sum.rgb += surface.base_color;
        shape_sum += vec4(surface.normal, sample_number == 0 ? clip.z / clip.w : 0.0);
    }
    if ((flags & UNLIT) != 0 || path.bounces > tracing.most_bounces) return false;

    Layers layers = read_layers(surface.normal);
    layers.coat.normal = facing(layers.coat.normal, to_eye);
    bool has_volume = HAS_VOLUME && MATERIAL.thickness > 0.0;
    float ior = has_volume && layers.translucency.ior > 1.001 ? ior_for_path(layers.translucency) : 1.0;
    uint medium_behind = !has_volume ? path.medium : place.side > 0.0 ? v_material + 1 : 0;
    Scatterer scatterer = scatterer_of(surface, layers, to_eye, place.side > 0.0 ? ior : 1.0 / ior, dfg_lut);
    add_direct_light(scatterer, position, lift);

    vec2 fate = pair_for(FOR_FATE);
    path.direction = pick_direction(scatterer, pair_for(FOR_DIRECTION), fate.y);
    path.origin = start_of(path.direction, scatterer, position, lift);
    if (dot(path.direction, surface.normal) < 0.0) path.medium = medium_behind;
    vec4 scattered = scatter(scatterer, path.direction);
    path.density = scattered.w;
    path.weight *= scattered.rgb / scattered.w;

    // Russian roulette.
    float peak = max_component(path.weight), survival = path.bounces < CERTAIN_BOUNCES ? 1.0 : min(sqrt(peak), 0.98);
    path.weight /= survival;
    return peak > 0.0 && peak < 1e20 && fate.x < survival;
}

void load_pixel() {
    light_sum = albedo_sum = shape_sum = vec4(0.0);
    path = Path(vec3(0.0), 0.0, vec3(0.0), 0, vec3(0.0), 0);
    if (push.round == 0) return;
    light_sum = load(LIGHT_LAYER, pixel), albedo_sum = load(ALBEDO_LAYER, pixel), shape_sum = load(SHAPE_LAYER, pixel);
    vec4 first = load(PATH_LAYER, pixel), second = load(PATH_LAYER + 1, pixel), third = load(PATH_LAYER + 2, pixel);
    path = Path(first.xyz, first.w, second.xyz, uint(second.w), third.xyz, uint(third.w));
}

void store_pixel() {
    store(LIGHT_LAYER, light_sum), store(ALBEDO_LAYER, albedo_sum), store(SHAPE_LAYER, shape_sum);
    store(PATH_LAYER, vec4(path.origin, path.density));
    store(PATH_LAYER + 1, vec4(path.direction, path.bounces));
    store(PATH_LAYER + 2, vec4(path.weight, path.medium));
    // Until a newer one is written, each of the two must hold something that belongs to this scene.
    for (int set = 0; SHARES_RESERVOIRS && set < 2; set++) {
        if (push.round > 0 && (set != int(push.round & 1) || own_reservoir.light < 0.0)) continue;
        store(RESERVOIR_LAYER + 2 * set, vec4(own_reservoir.position, own_reservoir.light));
        store(RESERVOIR_LAYER + 2 * set + 1, vec4(own_reservoir.normal, own_reservoir.weight));
    }
}

uint samples_lacking() {
    return tracing.samples - min(uint(albedo_sum.a) - min(path.bounces, 1), tracing.samples);
}

void main() {
    pixel = ivec2(gl_GlobalInvocationID.xy + uvec2(0, push.first_row));
    if (pixel.x >= imageSize(record).x || pixel.y >= push.end_row) return;
    load_pixel();
    if (samples_lacking() == 0) return;
    pixel_seed = pcg(pcg(pcg(push.seed) + uint(pixel.x)) + uint(pixel.y));

    for (uint taken = 0; taken < push.steps && samples_lacking() > 0; taken++) {
        if (path.bounces == 0) albedo_sum.a += 1.0;
        sample_number = uint(albedo_sum.a) - 1;
        noise_state = pcg(pcg(~pixel_seed + sample_number) + path.bounces);
        float reach = path.bounces == 0 ? leave_camera() : FAR_AWAY;
        path.bounces = take_step(reach) ? path.bounces + 1 : 0;
    }
    store_pixel();
    if (push.reports != 0 && samples_lacking() > samples_left[push.band]) atomicMax(samples_left[push.band], samples_lacking());
}
