// The scene as rays see it. Positions are offsets from the TLAS's origin.

#include "bvh.glsl"

const uint ONE_SIDED = 1, MASKED = 2, BLENDED = 4, UNLIT = 8, MIRRORED = 16;

// What rays need of an instance, beside its row of `instances`. Both go by the same id.
struct TlasInstance {
    // These are the rows of the inverse transform.
    vec4 to_object[3];
    uint blas_root;
    uint flags;
    uint layer_mask;
    // Each of these is the word of the vertex pool at which an attribute begins, or NOTHING.
    uint positions;
    uint normals;
    uint tangents;
    uint uv0;
    uint uv1;
    uint colors;
    uint padding[3];
};

// A map's place in an atlas.
struct AtlasMap {
    // These two are in texels.
    vec2 corner;
    vec2 size;
    vec3 u_row;
    float layer;
    vec3 v_row;
    // This has two bits for each axis's wrapping, and one each for the second UV set and for nearest filtering.
    uint sampling;
};

layout(set = 1, binding = 3) readonly buffer BvhNodes { Bvh4Node nodes[]; };
layout(set = 1, binding = 4) readonly buffer TlasInstances { TlasInstance tlas_instances[]; };
// This has an index into `atlas_maps` for each slot of each material, where 0 stands for no map.
layout(set = 1, binding = 7) readonly buffer MapIndices { uint map_indices[]; };
layout(set = 1, binding = 8) readonly buffer AtlasMaps { AtlasMap atlas_maps[]; };
layout(set = 1, binding = 9) uniform sampler2DArray color_atlas;
layout(set = 1, binding = 10) uniform sampler2DArray data_atlas;

layout(set = 1, binding = 11) uniform TracingUniforms {
    // This is the origin in the world, split as the instances' translations are.
    vec3 origin_high;
    uint tlas_root;
    vec3 origin_low;
    uint padding;
    vec3 eye;
    float near;
    // The camera's window, as offsets from its axis: at the top left, and from pixel to pixel.
    vec3 corner;
    float far;
    vec3 per_column;
    float focus;
    vec3 per_row;
    float lens_radius;
    vec3 even_radiance;
    // The most that light which has bounced may add to a sample.
    float brightest;
    // What the camera sees where there is nothing, unless alpha is negative.
    vec4 background;
    uint samples;
    uint most_bounces;
    uint layers;
    uint light_count;
    uint directional_count;
    uint emitter_count;
    // The sum of the emitting triangles' areas, each times its material's brightest emission.
    float emitter_power;
} tracing;

// A point on a triangle.
struct SurfaceHit {
    uint instance;
    uint triangle;
    // The weights of the second and third corners.
    vec2 weights;
};

vec3 apply(vec4 rows[3], vec4 point) {
    return vec3(dot(rows[0], point), dot(rows[1], point), dot(rows[2], point));
}

// Returns the rows of an instance's transform, from its object space to the rays' space.
vec4[3] object_to_scene(uint id) {
    vec4 rows[3] = instances[id].rows;
    precise vec3 translation = (vec3(rows[0].w, rows[1].w, rows[2].w) - tracing.origin_high) + (instances[id].translation_low - tracing.origin_low);
    rows[0].w = translation.x, rows[1].w = translation.y, rows[2].w = translation.z;
    return rows;
}
