// Set 1 of the passes that shade: the light that arrives at a point, whatever its material.
#ifndef ASHLAR_LIGHTING
#define ASHLAR_LIGHTING

#include <common.glsl>
#include <frame.glsl>
#include "light.glsl"
#include "ambient_occlusion.glsl"
#include "ibl.glsl"
#include "shadows.glsl"

layout(constant_id = 0) const uint DIRECTIONAL_LIGHTS = 0;
layout(constant_id = 1) const bool HAS_LOCAL_LIGHTS = false;
// Without a probe, the environment is the same all around.
layout(constant_id = 2) const bool HAS_IBL = false;
// How many of the first directional lights cast shadows.
layout(constant_id = 3) const uint SHADOWED_SUNS = 0;
layout(constant_id = 4) const bool HAS_LOCAL_SHADOWS = false;
layout(constant_id = 5) const bool HAS_OCCLUSION = false;

layout(set = 1, binding = 0) uniform LightingUniforms {
    vec3 even_radiance;
    float last_prefiltered_mip;
    // The depths between which each cascade fades into the next.
    vec4 fade_starts;
    vec4 fade_ends;
    // See `Grid` in `passes/clusters.rs`.
    vec3 grid_size;
    float slice_origin;
    float slice_scale;
    float slice_bias;
    // In metres: the first, plus the second times the depth.
    vec2 occlusion_texel_width;
    // For showing depth: one over the range of what is visible, and its far end.
    vec2 visible_depths;
    // How far a level of detail may be from its mesh, in the same form as the texel's width.
    vec2 lod_error;
    float cascade_depth_scale;
    // The AO image has a texel at every n-th pixel, from the first. This is 1 / n.
    float occlusion_texels_per_pixel;
} lighting;

// Directional lights come first.
layout(set = 1, binding = 1) readonly buffer Lights { LightData lights[]; };
layout(set = 1, binding = 2) uniform Harmonics { vec4 coefficients[9]; } harmonics;
layout(set = 1, binding = 3) uniform samplerCube prefiltered;
layout(set = 1, binding = 4) uniform sampler2D dfg_lut;
// See `Clusters` in `passes/clusters.rs`.
layout(set = 1, binding = 5) readonly buffer Clusters { uint clusters[]; };
layout(set = 1, binding = 9) uniform usampler2D occlusions;

// A point that light falls on.
struct Receiver {
    vec3 offset;
    // Of the mesh itself, before any normal map, on the side that is seen.
    vec3 normal;
    // The share of the light from all around that the material says arrives.
    float occlusion;
    // Of all its lobes together. What is in the way of the environment is taken to have the same.
    vec3 albedo;
    vec3 flat_normal;
    // Along the view's axis.
    float depth;
    Blocked blocked;
    // What is left of the list of lights for every froxel, and of the list for this one.
    uvec2 shared_lights;
    uvec2 own_lights;
};

// Light from one direction.
struct Incident {
    // Towards the light.
    vec3 direction;
    // On a surface that faces the light, after shadowing.
    vec3 illuminance;
};

// From 0 to 1 across the picture.
vec2 place_in_picture(vec3 offset) {
    vec4 clip = view.clip_from_offset * vec4(offset, 1.0);
    return clip.xy / clip.w * 0.5 + 0.5;
}

// A receiver that needs no derivatives, and so has no ambient occlusion.
Receiver vertex_receiver_at(vec3 offset, vec3 normal, float occlusion) {
    float depth = dot(offset, view.forward);
    Receiver receiver = Receiver(offset, normal, occlusion, vec3(0.5), normal, depth, Blocked(0.0), uvec2(0), uvec2(0));
    if (HAS_LOCAL_LIGHTS) {
        float slice = log2(max(depth - lighting.slice_origin, 1e-30)) * lighting.slice_scale + lighting.slice_bias;
        vec3 size = lighting.grid_size;
        vec3 froxel = floor(clamp(vec3(place_in_picture(offset) * size.xy, slice), vec3(0.0), size - 1.0));
        uint list = 1 + uint((froxel.z * size.y + froxel.y) * size.x + froxel.x);
        receiver.shared_lights = uvec2(clusters[0], clusters[1]);
        receiver.own_lights = uvec2(clusters[list], clusters[list + 1]);
    }
    return receiver;
}

#ifdef FRAGMENT_STAGE
// Blends the four nearest texels of the occlusion image, as far as they lie on the receiver's surface.
Blocked blocked_at(Receiver receiver) {
    ivec2 size = textureSize(occlusions, 0);
    vec2 place = (place_in_picture(receiver.offset) * view.size - 0.5) * lighting.occlusion_texels_per_pixel;
    vec2 slope = vec2(dFdx(receiver.depth) / dFdx(place.x), dFdy(receiver.depth) / dFdy(place.y));
    slope = clamp(mix(slope, vec2(0.0), isnan(slope)), -1e20, 1e20);
    float tolerance = 3.0 * dot(lighting.occlusion_texel_width, vec2(1.0, receiver.depth)) + 0.5 * length(slope);
    Blocked sum = Blocked(0.0);
    float total = 0.0;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        vec2 texel = floor(place) + vec2(corner & 1, corner >> 1);
        uvec4 found = texelFetch(occlusions, clamp(ivec2(texel), ivec2(0), size - 1), 0);
        vec2 share = 1.01 - abs(texel - place);
        float expected = receiver.depth + dot(texel - place, slope);
        float weight = share.x * share.y * on_same_surface(unpack_depth(found), expected, tolerance);
        sum += unpack_blocked(found) * weight;
        total += weight;
    }
    return sum / total;
}

// This takes derivatives, so call it where a fragment's neighbours do too.
Receiver receiver_at(vec3 offset, vec3 normal, float occlusion) {
    Receiver receiver = vertex_receiver_at(offset, normal, occlusion);
    if (SHADOWED_SUNS > 0 || HAS_LOCAL_SHADOWS) receiver.flat_normal = unit(cross(unit(dFdy(offset)), unit(dFdx(offset))));
    if (HAS_OCCLUSION) receiver.blocked = blocked_at(receiver);
    return receiver;
}
#endif

// What a white matte surface with this normal reflects of the environment, with nothing in the way.
vec3 environment_diffuse(vec3 normal) {
    if (!HAS_IBL) return lighting.even_radiance;
    float polynomials[9] = harmonic_polynomials(normal);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) sum += harmonics.coefficients[i].rgb * polynomials[i];
    return max(sum, 0.0);
}

// The environment in `direction`, blurred as by a surface of this roughness.
vec3 environment_radiance(vec3 direction, float roughness) {
    if (!HAS_IBL) return lighting.even_radiance;
    return textureLod(prefiltered, direction, blur_of_roughness(roughness) * lighting.last_prefiltered_mip).rgb;
}

// The share of the light from all around that arrives, straight or by bounces. A material's own map
// knows of the same hollows as the occlusion pass, so the darker of the two counts.
vec3 arriving_share(Receiver receiver) {
    return min(with_bounces(1.0 - receiver.blocked.w, receiver.albedo), receiver.occlusion);
}

// What a matte lobe reflects of the light from all around.
vec3 indirect_diffuse(Receiver receiver, vec3 normal, vec3 albedo) {
    if (!HAS_OCCLUSION) return albedo * environment_diffuse(normal) * receiver.occlusion;
    return albedo * environment_diffuse(bent_normal(normal, receiver.blocked)) * arriving_share(receiver);
}

// What a GGX lobe with this albedo reflects of the light from all around.
vec3 indirect_specular(Receiver receiver, vec3 normal, vec3 to_eye, float roughness, vec3 albedo) {
    // A rough lobe leans towards the normal (Lagarde and de Rousiers, "Moving Frostbite to PBR", 2014).
    float alpha = square(roughness);
    vec3 direction = mix(normal, reflect(-to_eye, normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha));
    vec3 open = environment_radiance(direction, roughness) * receiver.occlusion;
    if (!HAS_OCCLUSION) return albedo * open;
    vec3 neighbours = indirect_diffuse(receiver, receiver.normal, receiver.albedo);
    return albedo * mix(neighbours, open, specular_visibility(receiver.normal, receiver.blocked, unit(direction), alpha));
}

// A level of detail may lie under the surface that casts the shadows, so it is lifted out of that.
Patch patch_of(Receiver receiver) {
    vec3 lifted = receiver.offset + receiver.normal * dot(lighting.lod_error, vec2(1.0, receiver.depth));
    return Patch(lifted, receiver.normal, receiver.flat_normal);
}

uint first_cascade(Receiver receiver) {
    return uint(dot(step(lighting.fade_ends, vec4(receiver.depth)), vec4(1.0)));
}

// The share of a directional light that arrives, from one cascade or two, or all of it beyond them.
float sun_visibility(Receiver receiver, uint first_map, uint map_count) {
    float lit = 0.0, undecided = 1.0;
    // Every lane counts alike, so a map's numbers are read once for all of them.
    for (uint cascade = 0; cascade < map_count; cascade++) {
        float start = lighting.fade_starts[cascade], end = lighting.fade_ends[cascade];
        if (undecided > 0.0 && receiver.depth < end) {
            float faded = max(receiver.depth - start, 0.0) / max(end - start, 1e-30);
            lit += undecided * (1.0 - faded) * cascade_visibility(first_map + cascade, lighting.cascade_depth_scale, patch_of(receiver));
            undecided *= faded;
        }
    }
    return lit + undecided;
}

Incident directional_light(Receiver receiver, uint index) {
    LightData light = lights[index];
    float lit = index < SHADOWED_SUNS ? sun_visibility(receiver, light.first_map, light.map_count) : 1.0;
    return Incident(-light.direction, light.intensity * lit);
}

bool has_local_lights_left(Receiver receiver) {
    uvec4 lists = uvec4(receiver.shared_lights, receiver.own_lights);
    return HAS_LOCAL_LIGHTS && any(lessThan(lists.xz, lists.yw));
}

// Takes the next of those, and returns whether it reaches `receiver`. Each part of it is read only
// when it is needed, since neighbouring pixels may be at different lights.
bool take_local_light(inout Receiver receiver, out Incident incident) {
    uint index = clusters[receiver.shared_lights.x < receiver.shared_lights.y ? receiver.shared_lights.x++ : receiver.own_lights.x++];
    LightData light;
    light.inverse_range_squared = lights[index].inverse_range_squared;
    vec3 to_light = lights[index].offset - receiver.offset;
    float distance_squared = max(dot(to_light, to_light), 1e-12);
    float arriving = range_window(light, distance_squared) / distance_squared;
    if (arriving <= 0.0) return false;
    to_light *= inversesqrt(distance_squared);
    if (lights[index].cone_scale != 0.0) arriving *= cone_share(lights[index], to_light);
    if (HAS_LOCAL_SHADOWS && lights[index].map_count > 0 && arriving > 0.0) {
        uint face = lights[index].map_count > 1 ? cube_face(-to_light) : 0;
        arriving *= local_visibility(lights[index].first_map + face, patch_of(receiver));
    }
    incident = Incident(to_light, lights[index].intensity * arriving);
    return true;
}

#endif
