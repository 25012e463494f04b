// The surface at a spot, under the names by which `surface/material.glsl` reads a fragment's.

// A bit for each slot that any material fills.
layout(constant_id = 20) const uint USED_SLOTS = 0;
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
#define READ_MAP(map) (map == 0 ? vec4(1.0) : read_map(data_atlas, map))
#define READ_COLOR_MAP(map) (map == 0 ? vec4(1.0) : read_map(color_atlas, map))
#define SLOT(slot) ((USED_SLOTS >> slot & 1) == 0 ? 0 : slots[v_material * MAP_SLOTS + slot])
#define BASE_COLOR_MAP SLOT(0)
#define METALLIC_ROUGHNESS_MAP SLOT(1)
#define NORMAL_MAP SLOT(2)
#define OCCLUSION_MAP 0
#define EMISSIVE_MAP SLOT(4)
#define SPECULAR_MAP SLOT(5)
#define SPECULAR_COLOR_MAP SLOT(6)
#define GLOSSINESS_MAP SLOT(7)
#define CLEARCOAT_MAP SLOT(8)
#define CLEARCOAT_ROUGHNESS_MAP SLOT(9)
#define CLEARCOAT_NORMAL_MAP SLOT(10)
#define SHEEN_COLOR_MAP SLOT(11)
#define SHEEN_ROUGHNESS_MAP SLOT(12)
#define IRIDESCENCE_MAP SLOT(13)
#define IRIDESCENCE_THICKNESS_MAP SLOT(14)
#define ANISOTROPY_MAP SLOT(15)
#define TRANSMISSION_MAP SLOT(16)
#define THICKNESS_MAP 0
#define DIFFUSE_TRANSMISSION_MAP SLOT(18)
#define DIFFUSE_TRANSMISSION_COLOR_MAP SLOT(19)

// A border of one texel lets the sampler filter across an image's edge.
vec4 read_map(sampler2DArray atlas, uint number) {
    TracedMap map = maps[number];
    vec3 own = vec3((map.style & 16) == 0 ? v_uvs.xy : v_uvs.zw, 1.0);
    vec2 uv = vec2(dot(map.u_row, own), dot(map.v_row, own));
    uvec2 wrap = uvec2(map.style, map.style >> 2) & 3;
    uv = mix(uv, fract(uv), equal(wrap, uvec2(0)));
    uv = mix(uv, 1.0 - abs(1.0 - 2.0 * fract(0.5 * uv)), equal(wrap, uvec2(1)));
    vec2 texel = clamp(uv, 0.0, 1.0) * map.size;
    if ((map.style & 32) != 0) texel = floor(texel) + 0.5;
    texel += map.corner;
    return textureLod(atlas, vec3(texel / textureSize(atlas, 0).xy, map.layer), 0.0);
}

vec3 front_normal() { return place.normal; }
mat2x3 tangents_of(vec3 normal, uint map) { return place.tangents; }
// The pixel's many samples do what a rasteriser needs this for.
float filtered_roughness(float roughness, uint map, vec3 texel, float scale) { return roughness; }

vec3 mapped_normal(uint map, vec3 texel, float scale) {
    vec3 tilt = texel * 2.0 - 1.0;
    return place.side * (map == 0 ? place.normal : unit(place.tangents * tilt.xy * scale + place.normal * max(tilt.z, 1e-3)));
}

#include "../geometry/surface/material.glsl"

#define INTERPOLATE(field) \
    (mat3x4(vertices[triangle.a_vertex].field, vertices[triangle.b_vertex].field, vertices[triangle.c_vertex].field) * weights)

// Enough to read its colours.
void paint_at(SurfaceHit hit) {
    TracedTriangle triangle = triangles[hit.triangle];
    vec3 weights = vec3(1.0 - hit.weights.x - hit.weights.y, hit.weights);
    v_material = ray_instances[hit.instance].material;
    v_uvs = INTERPOLATE(uvs);
    v_color = INTERPOLATE(color);
}

// Sets the position, the flat normal and the clearance, and returns the edges from the first corner.
mat2x3 place_at(SurfaceHit hit) {
    TracedTriangle triangle = triangles[hit.triangle];
    vec4 rows[3] = ray_instances[hit.instance].to_scene;
    mat2x3 edges = mat2x3(apply(rows, vec4(triangle.b - triangle.a, 0.0)), apply(rows, vec4(triangle.c - triangle.a, 0.0)));
    float winding = (ray_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0;
    place.position = apply(rows, vec4(triangle.a, 1.0)) + edges * hit.weights;
    place.flat_normal = unit(cross(unit(edges[0]), unit(edges[1]))) * winding;
    vec4 farthest = vec4(max(abs(triangle.a), max(abs(triangle.b), abs(triangle.c))), 1.0);
    vec3 magnitudes = apply(vec4[](abs(rows[0]), abs(rows[1]), abs(rows[2])), farthest);
    place.clearance = 2e-6 * dot(abs(place.flat_normal) + 0.05, magnitudes);
    return edges;
}

// Sets all of `place`, as seen along `direction`.
void arrive_at(SurfaceHit hit, vec3 direction) {
    paint_at(hit);
    mat2x3 edges = place_at(hit);
    place.side = dot(place.flat_normal, direction) < 0.0 ? 1.0 : -1.0;

    TracedTriangle triangle = triangles[hit.triangle];
    vec3 weights = vec3(1.0 - hit.weights.x - hit.weights.y, hit.weights);
    vec4 inverse[3] = ray_instances[hit.instance].to_mesh;
    vec3 normal = unit(mat3(inverse[0].xyz, inverse[1].xyz, inverse[2].xyz) * INTERPOLATE(normal).xyz);
    place.normal = normal == vec3(0.0) ? place.flat_normal : normal;

    vec4 tangent = INTERPOLATE(tangent);
    vec3 along_u = apply(ray_instances[hit.instance].to_scene, vec4(tangent.xyz, 0.0));
    float hand = sign(tangent.w) * ((ray_instances[hit.instance].flags & MIRRORED) == 0 ? 1.0 : -1.0);
    if (hand == 0.0) {
        vec2 first = vertices[triangle.a_vertex].uvs.xy;
        mat2 steps = mat2(vertices[triangle.b_vertex].uvs.xy - first, vertices[triangle.c_vertex].uvs.xy - first);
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
