// The surface at a spot, under the names by which `surface/material.glsl` reads a fragment's.

// A slot's constant is 0 if no material has a map there. Otherwise bit 0 is set, bit 1 picks the sRGB
// atlas, and the rest is the slot's number.
#include "../geometry/surface/map_slots.glsl"
layout(constant_id = 20) const uint MAP_SLOT_COUNT = 0;
const bool HAS_COLORS = true, IS_EMISSIVE = true, HAS_OWN_SPECULAR = true;

uint v_material;
vec4 v_uvs;
vec4 v_color;
// Volumes are traced, so their thickness is not used.
const float v_scale = 0.0;

// The rest of the surface. Both normals are on its front.
struct Place {
    vec3 position;
    vec3 flat_normal;
    vec3 normal;
    mat2x3 tangents;
    // How far a ray must begin from it to be clear of rounding.
    float clearance;
    // -1 if the back is seen.
    float side;
} place;

#define MATERIAL materials[v_material]

uint map_index(uint map) { return map == 0 ? 0 : map_indices[v_material * MAP_SLOT_COUNT + (map >> 2)]; }
bool has_map(uint map) { return map_index(map) != 0; }

#define READ_MAP(map) \
    (!has_map(map) ? vec4(1.0) : (map & 2) != 0 ? read_map(color_atlas, map_index(map)) : read_map(data_atlas, map_index(map)))

// A border of one texel lets the sampler filter across an image's edge.
vec4 read_map(sampler2DArray atlas, uint number) {
    AtlasMap map = atlas_maps[number];
    vec3 own = vec3((map.sampling & 16) == 0 ? v_uvs.xy : v_uvs.zw, 1.0);
    vec2 uv = vec2(dot(map.u_row, own), dot(map.v_row, own));
    uvec2 wrap = uvec2(map.sampling, map.sampling >> 2) & 3;
    uv = mix(uv, fract(uv), equal(wrap, uvec2(0)));
    uv = mix(uv, 1.0 - abs(1.0 - 2.0 * fract(0.5 * uv)), equal(wrap, uvec2(1)));
    vec2 texel = clamp(uv, 0.0, 1.0) * map.size;
    if ((map.sampling & 32) != 0) texel = floor(texel) + 0.5;
    texel += map.corner;
    return textureLod(atlas, vec3(texel / textureSize(atlas, 0).xy, map.layer), 0.0);
}

vec3 front_normal() { return place.normal; }
mat2x3 tangents_of(vec3 normal, uint map) { return place.tangents; }
// The pixel's many samples do what a rasteriser needs this for.
float filtered_roughness(float roughness, uint map, vec3 texel, float scale) { return roughness; }

vec3 mapped_normal(uint map, vec3 texel, float scale) {
    vec3 tilt = texel * 2.0 - 1.0;
    return place.side * (!has_map(map) ? place.normal : unit(place.tangents * tilt.xy * scale + place.normal * max(tilt.z, 1e-3)));
}

#include "../geometry/surface/material.glsl"

// Returns the two words that an attribute other than the position has at one corner of a triangle.
uvec2 attribute_words(uint stream, uint triangle, uint corner) {
    uint first = stream + 2 * triangles[triangle].corners[corner];
    return uvec2(vertex_pool[first], vertex_pool[first + 1]);
}

vec3 barycentrics(SurfaceHit hit) { return vec3(1.0 - hit.weights.x - hit.weights.y, hit.weights); }

// Returns the UVs of the three corners, which are zero if the mesh lacks them.
mat3x2 corner_uvs(uint stream, uint triangle) {
    mat3x2 uvs = mat3x2(0.0);
    if (stream == NOTHING) return uvs;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) uvs[corner] = uintBitsToFloat(attribute_words(stream, triangle, corner));
    return uvs;
}

// Interpolates a normal or a tangent, which is zero if the mesh lacks it. They are not stored at unit length.
vec4 interpolate_direction(uint stream, SurfaceHit hit) {
    vec4 sum = vec4(0.0);
    if (stream == NOTHING) return sum;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        uvec2 words = attribute_words(stream, hit.triangle, corner);
        vec4 stored = vec4(unpackSnorm2x16(words.x), unpackSnorm2x16(words.y));
        sum += vec4(unit(stored.xyz), stored.w) * barycentrics(hit)[corner];
    }
    return sum;
}

vec4 interpolate_color(uint stream, SurfaceHit hit) {
    if (stream == NOTHING) return vec4(1.0);
    vec4 sum = vec4(0.0);
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        uvec2 words = attribute_words(stream, hit.triangle, corner);
        sum += vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y)) * barycentrics(hit)[corner];
    }
    return sum;
}

// Loads what the material's maps are read with.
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
    mat2x3 edges = mat2x3(apply(rows, vec4(corners[1] - corners[0], 0.0)), apply(rows, vec4(corners[2] - corners[0], 0.0)));
    float winding = (tlas_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0;
    place.position = apply(rows, vec4(corners[0], 1.0)) + edges * hit.weights;
    place.flat_normal = unit(cross(unit(edges[0]), unit(edges[1]))) * winding;

    vec4 farthest = vec4(max(abs(corners[0]), max(abs(corners[1]), abs(corners[2]))), 1.0);
    vec3 magnitudes = apply(vec4[](abs(rows[0]), abs(rows[1]), abs(rows[2])), farthest);
    place.clearance = 2e-6 * dot(abs(place.flat_normal) + 0.05, magnitudes);
    return edges;
}

// Loads all of the shading point, as it is seen along `direction`.
void load_shading_point(SurfaceHit hit, vec3 direction) {
    load_material_inputs(hit);
    mat2x3 edges = load_geometry(hit);
    place.side = dot(place.flat_normal, direction) < 0.0 ? 1.0 : -1.0;

    vec4 inverse[3] = tlas_instances[hit.instance].to_object;
    vec3 normal = interpolate_direction(tlas_instances[hit.instance].normals, hit).xyz;
    normal = unit(mat3(inverse[0].xyz, inverse[1].xyz, inverse[2].xyz) * normal);
    place.normal = normal == vec3(0.0) ? place.flat_normal : normal;

    vec4 tangent = interpolate_direction(tlas_instances[hit.instance].tangents, hit);
    vec3 along_u = apply(instances[hit.instance].rows, vec4(tangent.xyz, 0.0));
    float hand = sign(tangent.w) * ((tlas_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0);
    // A mesh without tangents gets each triangle's own, from its UVs.
    if (hand == 0.0) {
        mat3x2 uvs = corner_uvs(tlas_instances[hit.instance].uv0, hit.triangle);
        mat2 steps = mat2(uvs[1] - uvs[0], uvs[2] - uvs[0]);
        float turn = sign(determinant(steps));
        along_u = edges * vec2(steps[1].y, -steps[0].y) * turn;
        hand = -turn * sign(dot(cross(unit(edges[0]), unit(edges[1])), place.normal));
    }
    along_u = unit(along_u - place.normal * dot(place.normal, along_u));
    place.tangents = mat2x3(along_u, cross(place.normal, along_u) * hand);
}

// The share of rays that the painted spot stops.
float opacity(uint flags) {
    float alpha = read_base_color().a;
    float blended = mix(1.0, saturate(alpha), (flags & BLENDED) != 0);
    return mix(blended, step(MATERIAL.alpha_cutoff, alpha), (flags & MASKED) != 0);
}
