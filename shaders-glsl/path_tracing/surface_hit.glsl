// Loads the shading point of a ray hit. It defines the names that `geometry/surface/material.glsl` reads, so that
// the path tracer and the rasteriser evaluate materials with the same code.

// A slot's constant is 0 if no material has a map there. Otherwise bit 0 is set, bit 1 picks the sRGB
// atlas, and the rest is the slot's number.
#include "../geometry/surface/map_slots.glsl"
layout(constant_id = 20) const uint MAP_SLOT_COUNT = 0;
const bool HAS_COLORS = true, IS_EMISSIVE = true, HAS_SPECULAR_FACTORS = true;

uint v_material;
vec4 v_uvs;
vec4 v_color;
// Volumes are traced, so their thickness is not used.
const float v_scale = 0.0;

// This is the geometry of the loaded hit. Both normals point out of the front face.
struct ShadingPoint {
    vec3 position;
    vec3 geometric_normal;
    vec3 normal;
    mat2x3 tangents;
    // A ray starts this far from the surface, so that rounding causes no self-intersection.
    float ray_offset;
    // This is 1 for a hit on the front face, and -1 on the back.
    float side;
} shading_point;

#define MATERIAL materials[v_material]

uint map_index(uint map) { return map == 0 ? 0 : map_indices[v_material * MAP_SLOT_COUNT + (map >> 2)]; }
bool has_map(uint map) { return map_index(map) != 0; }

#define READ_MAP(map) \
    (!has_map(map) ? vec4(1.0) : (map & 2) != 0 ? read_map(color_atlas, map_index(map)) : read_map(data_atlas, map_index(map)))

// A border of one texel lets the sampler filter across an image's edge.
vec4 read_map(sampler2DArray atlas, uint number) {
    AtlasMap map = atlas_maps[number];
    vec3 source_uv = vec3((map.sampling & 16) == 0 ? v_uvs.xy : v_uvs.zw, 1.0);
    vec2 uv = vec2(dot(map.u_row, source_uv), dot(map.v_row, source_uv));
    uvec2 wrap = uvec2(map.sampling, map.sampling >> 2) & 3;
    uv = mix(uv, fract(uv), equal(wrap, uvec2(0)));
    uv = mix(uv, 1.0 - abs(1.0 - 2.0 * fract(0.5 * uv)), equal(wrap, uvec2(1)));
    vec2 texel = clamp(uv, 0.0, 1.0) * map.size;
    if ((map.sampling & 32) != 0) texel = floor(texel) + 0.5;
    texel += map.corner;
    return textureLod(atlas, vec3(texel / float(map.sampling >> 8), map.layer), 0.0);
}

vec3 front_normal() { return shading_point.normal; }
mat2x3 tangents_of(vec3 normal, uint map) { return shading_point.tangents; }
// Specular AA is not needed, since each pixel has many samples.
float specular_aa_roughness(float roughness, uint map, vec3 texel, float scale) { return roughness; }

vec3 mapped_normal(uint map, vec3 texel, float scale) {
    vec3 tangent_normal = texel * 2.0 - 1.0;
    return shading_point.side * (!has_map(map)
        ? shading_point.normal
        : unit(shading_point.tangents * tangent_normal.xy * scale + shading_point.normal * max(tangent_normal.z, 1e-3)));
}

#include "../geometry/surface/material.glsl"

// Returns the two words that an attribute other than the position has at one corner of a triangle.
uvec2 attribute_words(uint stream, uint triangle, uint corner) {
    // An absent attribute reads as zeros. A branch for it would cost AMD's compiler some sixty registers.
    uint first = mix(stream + 2 * triangles[triangle].corners[corner], 0u, stream == NONE);
    return mix(uvec2(vertex_pool[first], vertex_pool[first + 1]), uvec2(0), bvec2(stream == NONE));
}

vec3 barycentrics(SurfaceHit hit) { return vec3(1.0 - hit.barycentric_uv.x - hit.barycentric_uv.y, hit.barycentric_uv); }

// Returns the UVs of the three corners, which are zero if the mesh lacks them.
mat3x2 corner_uvs(uint stream, uint triangle) {
    mat3x2 uvs;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) uvs[corner] = uintBitsToFloat(attribute_words(stream, triangle, corner));
    return uvs;
}

// Interpolates a normal or a tangent, which is zero if the mesh lacks it. They are not stored at unit length.
vec4 interpolate_direction(uint stream, SurfaceHit hit) {
    vec4 sum = vec4(0.0);
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        uvec2 words = attribute_words(stream, hit.triangle, corner);
        vec4 stored = vec4(unpackSnorm2x16(words.x), unpackSnorm2x16(words.y));
        sum += vec4(unit(stored.xyz), stored.w) * barycentrics(hit)[corner];
    }
    return sum;
}

vec4 interpolate_color(uint stream, SurfaceHit hit) {
    vec4 sum = vec4(float(stream == NONE));
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        uvec2 words = attribute_words(stream, hit.triangle, corner);
        sum += vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y)) * barycentrics(hit)[corner];
    }
    return sum;
}

// Loads the material index, the UVs and the vertex colour.
void load_material_inputs(SurfaceHit hit) {
    v_material = instances[hit.instance].material;
    v_uvs.xy = corner_uvs(tlas_instances[hit.instance].uv0, hit.triangle) * barycentrics(hit);
    v_uvs.zw = corner_uvs(tlas_instances[hit.instance].uv1, hit.triangle) * barycentrics(hit);
    v_color = interpolate_color(tlas_instances[hit.instance].colors, hit);
}

// Loads the position, the geometric normal and the ray offset, and returns the edges from the first corner.
mat2x3 load_geometry(SurfaceHit hit) {
    mat3 corners = triangle_positions(hit.triangle, tlas_instances[hit.instance].positions);
    vec4 rows[3] = object_to_scene(hit.instance);
    mat2x3 edges = mat2x3(transform_by_rows(rows, vec4(corners[1] - corners[0], 0.0)), transform_by_rows(rows, vec4(corners[2] - corners[0], 0.0)));
    float winding = (tlas_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0;
    shading_point.position = transform_by_rows(rows, vec4(corners[0], 1.0)) + edges * hit.barycentric_uv;
    shading_point.geometric_normal = unit(cross(unit(edges[0]), unit(edges[1]))) * winding;

    vec4 farthest = vec4(max(abs(corners[0]), max(abs(corners[1]), abs(corners[2]))), 1.0);
    vec3 magnitudes = transform_by_rows(vec4[](abs(rows[0]), abs(rows[1]), abs(rows[2])), farthest);
    shading_point.ray_offset = 2e-6 * dot(abs(shading_point.geometric_normal) + 0.05, magnitudes);
    return edges;
}

// Loads all of the shading point, as it is seen along `direction`.
void load_shading_point(SurfaceHit hit, vec3 direction) {
    load_material_inputs(hit);
    mat2x3 edges = load_geometry(hit);
    shading_point.side = dot(shading_point.geometric_normal, direction) < 0.0 ? 1.0 : -1.0;

    vec4 inverse[3] = tlas_instances[hit.instance].to_object;
    vec3 normal = interpolate_direction(tlas_instances[hit.instance].normals, hit).xyz;
    normal = unit(mat3(inverse[0].xyz, inverse[1].xyz, inverse[2].xyz) * normal);
    shading_point.normal = normal == vec3(0.0) ? shading_point.geometric_normal : normal;

    vec4 tangent = interpolate_direction(tlas_instances[hit.instance].tangents, hit);
    vec3 tangent_u = transform_by_rows(instances[hit.instance].rows, vec4(tangent.xyz, 0.0));
    float handedness = sign(tangent.w) * ((tlas_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0);
    // A mesh without tangents gets each triangle's own, from its UVs.
    if (handedness == 0.0) {
        mat3x2 uvs = corner_uvs(tlas_instances[hit.instance].uv0, hit.triangle);
        mat2 uv_edges = mat2(uvs[1] - uvs[0], uvs[2] - uvs[0]);
        float uv_winding = sign(determinant(uv_edges));
        tangent_u = edges * vec2(uv_edges[1].y, -uv_edges[0].y) * uv_winding;
        handedness = -uv_winding * sign(dot(cross(unit(edges[0]), unit(edges[1])), shading_point.normal));
    }
    tangent_u = unit(tangent_u - shading_point.normal * dot(shading_point.normal, tangent_u));
    shading_point.tangents = mat2x3(tangent_u, cross(shading_point.normal, tangent_u) * handedness);
}

// Returns the probability that the loaded hit stops a ray, by its alpha mode.
float opacity(uint flags) {
    float alpha = read_base_color().a;
    float blended = mix(1.0, saturate(alpha), (flags & BLENDED) != 0);
    return mix(blended, step(MATERIAL.alpha_cutoff, alpha), (flags & MASKED) != 0);
}
