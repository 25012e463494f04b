// The path tracer's scene bindings: TLAS instances, texture atlases and uniforms. Positions are offsets from the
// TLAS's origin.

#include "bvh.glsl"

const uint ONE_SIDED = 1, MASKED = 2, BLENDED = 4, UNLIT = 8, MIRRORED = 16;

// This is what rays need of an instance, beside its row of `instances`. Both have the same index.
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
    // This is the instance's translation, relative to the TLAS's origin.
    float translation[3];
};

// This is a texture's rectangle in an atlas, with its UV transform and sampler state.
struct AtlasMap {
    // These two are in texels.
    vec2 corner;
    vec2 size;
    vec3 u_row;
    float layer;
    vec3 v_row;
    // This has two bits for each axis's wrapping, and one each for the second UV set and for nearest filtering.
    // From bit 8 on it has the atlas's side, since asking the image would make AMD's compiler spill.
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
    vec3 eye;
    float near;
    // The image plane is given as offsets from the camera's axis: its top left corner, and the steps between pixels.
    vec3 corner;
    float far;
    vec3 per_column;
    float focus;
    vec3 per_row;
    float lens_radius;
    vec3 uniform_radiance;
    // The firefly clamp limits what indirect light may add to a sample.
    float firefly_clamp;
    // Camera rays that miss get this colour. If alpha is negative, they get the environment.
    vec4 background;
    uint samples;
    uint max_bounces;
    uint layers;
    uint light_count;
    uint directional_count;
    uint emitter_count;
    // This is the sum of the emissive triangles' areas, each times its material's largest emissive channel.
    float emitter_power;
    uint tlas_root;
} tracing;

// A hit is a point on a triangle of an instance.
struct SurfaceHit {
    uint instance;
    uint triangle;
    // These are the barycentric coordinates of the second and third corners.
    vec2 barycentric_uv;
};

vec3 transform_by_rows(vec4 rows[3], vec4 point) {
    return vec3(dot(rows[0], point), dot(rows[1], point), dot(rows[2], point));
}

// Returns the rows of an instance's transform, from its object space to the rays' space.
vec4[3] object_to_scene(uint id) {
    vec4 rows[3] = instances[id].rows;
    [[unroll]] for (uint row = 0; row < 3; row++) rows[row].w = tlas_instances[id].translation[row];
    return rows;
}
