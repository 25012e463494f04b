// Clustered forward lighting, with shadows, IBL and AO. It declares set 1, and does not depend on the material.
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
// Without IBL, the environment is a uniform ambient light.
layout(constant_id = 2) const bool HAS_IBL = false;
// This many directional lights, from the first, cast shadows.
layout(constant_id = 3) const uint SHADOWED_SUNS = 0;
layout(constant_id = 4) const bool HAS_LOCAL_SHADOWS = false;
layout(constant_id = 5) const bool HAS_OCCLUSION = false;

layout(set = 1, binding = 0) uniform LightingUniforms {
    vec3 even_radiance;
    float last_prefiltered_mip;
    // Each cascade fades into the next between these view depths.
    vec4 fade_starts;
    vec4 fade_ends;
    // See `FroxelGrid` in `renderer/passes/lighting/clusters.rs`.
    vec3 grid_size;
    float slice_origin;
    float slice_scale;
    float slice_bias;
    // An AO texel's width in metres is x + y * depth.
    vec2 occlusion_texel_width;
    // The depth debug view uses these: the reciprocal of the visible depth range, and its far end.
    vec2 visible_depths;
    // An LOD is at most x + y * depth metres from its full mesh.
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
// See `Clusters` in `renderer/passes/lighting/clusters.rs`.
layout(set = 1, binding = 5) readonly buffer Clusters { uint clusters[]; };
layout(set = 1, binding = 9) uniform usampler2D ao_image;

// A shading point.
struct Receiver {
    vec3 offset;
    // This is the interpolated vertex normal on the visible side, before any normal map.
    vec3 normal;
    // This is the material's baked AO, where 1 is unoccluded.
    float occlusion;
    // This is the albedo of all lobes together. Multi-bounce AO assumes the same for the occluders.
    vec3 albedo;
    vec3 flat_normal;
    // This is the linear depth along the view's axis.
    float depth;
    AoSample blocked;
    // These are the unvisited ranges of the global light list and of this froxel's list.
    uvec2 global_lights;
    uvec2 cluster_lights;
};

// The incident light from one direction.
struct Incident {
    // This points towards the light.
    vec3 direction;
    // This is measured perpendicular to the light, after shadowing.
    vec3 illuminance;
};

// Projects an offset from the eye to screen coordinates from 0 to 1.
vec2 screen_uv_of(vec3 offset) {
    vec4 clip = view.clip_from_offset * vec4(offset, 1.0);
    return clip.xy / clip.w * 0.5 + 0.5;
}

// Makes a receiver and looks up its froxel. This takes no derivatives, and so leaves out SSAO.
Receiver vertex_receiver_at(vec3 offset, vec3 normal, float occlusion) {
    float depth = dot(offset, view.forward);
    Receiver receiver = Receiver(offset, normal, occlusion, vec3(0.5), normal, depth, AoSample(0.0), uvec2(0), uvec2(0));
    if (HAS_LOCAL_LIGHTS) {
        float slice = log2(max(depth - lighting.slice_origin, 1e-30)) * lighting.slice_scale + lighting.slice_bias;
        vec3 size = lighting.grid_size;
        vec3 froxel = floor(clamp(vec3(screen_uv_of(offset) * size.xy, slice), vec3(0.0), size - 1.0));
        uint list = 1 + uint((froxel.z * size.y + froxel.y) * size.x + froxel.x);
        receiver.global_lights = uvec2(clusters[0], clusters[1]);
        receiver.cluster_lights = uvec2(clusters[list], clusters[list + 1]);
    }
    return receiver;
}

#ifdef FRAGMENT_STAGE
// Upsamples the AO image with a depth-aware bilateral filter over the four nearest texels.
AoSample upsample_ao(Receiver receiver) {
    ivec2 size = textureSize(ao_image, 0);
    vec2 place = (screen_uv_of(receiver.offset) * view.size - 0.5) * lighting.occlusion_texels_per_pixel;
    vec2 slope = vec2(dFdx(receiver.depth) / dFdx(place.x), dFdy(receiver.depth) / dFdy(place.y));
    slope = clamp(mix(slope, vec2(0.0), isnan(slope)), -1e20, 1e20);
    float tolerance = 3.0 * dot(lighting.occlusion_texel_width, vec2(1.0, receiver.depth)) + 0.5 * length(slope);
    AoSample sum = AoSample(0.0);
    float total = 0.0;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        vec2 texel = floor(place) + vec2(corner & 1, corner >> 1);
        uvec4 found = texelFetch(ao_image, clamp(ivec2(texel), ivec2(0), size - 1), 0);
        vec2 bilinear = 1.01 - abs(texel - place);
        float expected = receiver.depth + dot(texel - place, slope);
        float weight = bilinear.x * bilinear.y * bilateral_weight(unpack_ao_depth(found), expected, tolerance);
        sum += unpack_ao(found) * weight;
        total += weight;
    }
    return sum / total;
}

// This takes derivatives, so it must be called in uniform control flow.
Receiver receiver_at(vec3 offset, vec3 normal, float occlusion) {
    Receiver receiver = vertex_receiver_at(offset, normal, occlusion);
    if (SHADOWED_SUNS > 0 || HAS_LOCAL_SHADOWS) receiver.flat_normal = unit(cross(unit(dFdy(offset)), unit(dFdx(offset))));
    if (HAS_OCCLUSION) receiver.blocked = upsample_ao(receiver);
    return receiver;
}
#endif

// Returns the diffuse IBL: the SH irradiance over pi, without occlusion.
vec3 environment_diffuse(vec3 normal) {
    if (!HAS_IBL) return lighting.even_radiance;
    float basis[9] = sh_basis(normal);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) sum += harmonics.coefficients[i].rgb * basis[i];
    return max(sum, 0.0);
}

// Returns the specular IBL: the radiance from `direction`, prefiltered for this roughness.
vec3 environment_radiance(vec3 direction, float roughness) {
    if (!HAS_IBL) return lighting.even_radiance;
    return textureLod(prefiltered, direction, roughness_to_mip_fraction(roughness) * lighting.last_prefiltered_mip).rgb;
}

// Combines multi-bounce SSAO with the material's baked AO. Both darken the same cavities, so it takes their
// minimum and not their product.
vec3 ambient_visibility(Receiver receiver) {
    return min(multi_bounce_ao(1.0 - receiver.blocked.w, receiver.albedo), receiver.occlusion);
}

// Returns the environment light that a Lambertian lobe reflects.
vec3 indirect_diffuse(Receiver receiver, vec3 normal, vec3 albedo) {
    if (!HAS_OCCLUSION) return albedo * environment_diffuse(normal) * receiver.occlusion;
    return albedo * environment_diffuse(bent_normal(normal, receiver.blocked)) * ambient_visibility(receiver);
}

// Returns the environment light that a GGX lobe reflects. `albedo` is the split sum's DFG term.
vec3 indirect_specular(Receiver receiver, vec3 normal, vec3 to_eye, float roughness, vec3 albedo) {
    // A rough lobe's dominant direction leans towards the normal (Lagarde and de Rousiers, "Moving
    // Frostbite to PBR", 2014).
    float alpha = square(roughness);
    vec3 direction = mix(normal, reflect(-to_eye, normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha));
    vec3 unoccluded = environment_radiance(direction, roughness) * receiver.occlusion;
    if (!HAS_OCCLUSION) return albedo * unoccluded;
    vec3 bounced = indirect_diffuse(receiver, receiver.normal, receiver.albedo);
    return albedo * mix(bounced, unoccluded, specular_occlusion(receiver.normal, receiver.blocked, unit(direction), alpha));
}

// An LOD may lie under the surface that casts the shadows, so the point moves out by the LOD's error.
ShadowPoint shadow_point_of(Receiver receiver) {
    vec3 biased = receiver.offset + receiver.normal * dot(lighting.lod_error, vec2(1.0, receiver.depth));
    return ShadowPoint(biased, receiver.normal, receiver.flat_normal);
}

uint first_cascade(Receiver receiver) {
    return uint(dot(step(lighting.fade_ends, vec4(receiver.depth)), vec4(1.0)));
}

// Samples the cascaded shadow maps (CSM), and blends two cascades where they overlap. Beyond the last, all is lit.
float sun_visibility(Receiver receiver, uint first_map, uint map_count) {
    float lit = 0.0, remaining_weight = 1.0;
    // The loop counter is uniform, so a map's parameters are loaded once for all lanes.
    for (uint cascade = 0; cascade < map_count; cascade++) {
        float start = lighting.fade_starts[cascade], end = lighting.fade_ends[cascade];
        if (remaining_weight > 0.0 && receiver.depth < end) {
            float faded = max(receiver.depth - start, 0.0) / max(end - start, 1e-30);
            lit += remaining_weight * (1.0 - faded) * cascade_visibility(first_map + cascade, lighting.cascade_depth_scale, shadow_point_of(receiver));
            remaining_weight *= faded;
        }
    }
    return lit + remaining_weight;
}

Incident directional_light(Receiver receiver, uint index) {
    LightData light = lights[index];
    float lit = index < SHADOWED_SUNS ? sun_visibility(receiver, light.first_map, light.map_count) : 1.0;
    return Incident(-light.direction, light.intensity * lit);
}

bool has_local_lights_left(Receiver receiver) {
    uvec4 lists = uvec4(receiver.global_lights, receiver.cluster_lights);
    return HAS_LOCAL_LIGHTS && any(lessThan(lists.xz, lists.yw));
}

// Pops the next light from the cluster lists, and returns whether it reaches `receiver`. Its fields are
// loaded only when they are needed, since neighbouring pixels may be at different lights.
bool take_local_light(inout Receiver receiver, out Incident incident) {
    uint index = clusters[receiver.global_lights.x < receiver.global_lights.y ? receiver.global_lights.x++ : receiver.cluster_lights.x++];
    LightData light;
    light.inverse_range_squared = lights[index].inverse_range_squared;
    vec3 to_light = lights[index].offset - receiver.offset;
    float distance_squared = max(dot(to_light, to_light), 1e-12);
    float attenuation = range_window(light, distance_squared) / distance_squared;
    if (attenuation <= 0.0) return false;
    to_light *= inversesqrt(distance_squared);
    if (lights[index].cone_scale != 0.0) attenuation *= spot_attenuation(lights[index], to_light);
    if (HAS_LOCAL_SHADOWS && lights[index].map_count > 0 && attenuation > 0.0) {
        uint face = lights[index].map_count > 1 ? cube_face(-to_light) : 0;
        attenuation *= local_visibility(lights[index].first_map + face, shadow_point_of(receiver));
    }
    incident = Incident(to_light, lights[index].intensity * attenuation);
    return true;
}

#endif
