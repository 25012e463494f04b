// The scene as rays see it. Positions are offsets from a point in its middle.

// A link with this bit is a leaf: its first item, and in three bits how many there are.
const uint LEAF = 1u << 31;
const uint NOTHING = ~0u;

const uint ONE_SIDED = 1, MASKED = 2, BLENDED = 4, UNLIT = 8, MIRRORED = 16;
const uint MAP_SLOTS = 20;

// The least x, y and z of four boxes, and then the greatest.
struct Bvh4Node {
    vec4 planes[6];
    uvec4 links;
};

struct TracedInstance {
    // Rows.
    vec4 to_mesh[3];
    vec4 to_scene[3];
    uint root;
    uint material;
    uint flags;
    uint layers;
};

// Each corner's position, and the number of its vertex.
struct TracedTriangle {
    vec3 a;
    uint a_vertex;
    vec3 b;
    uint b_vertex;
    vec3 c;
    uint c_vertex;
};

// A normal or tangent that the mesh lacks is zero.
struct TracedVertex {
    vec4 normal;
    vec4 tangent;
    vec4 uvs;
    vec4 color;
};

// A map's place in an atlas.
struct TracedMap {
    // In texels.
    vec2 corner;
    vec2 size;
    vec3 u_row;
    float layer;
    vec3 v_row;
    // Two bits for each axis's wrapping, and one each for the second UV set and no filtering.
    uint style;
};

// The tree over the instances comes first.
layout(set = 1, binding = 3) readonly buffer TracedBoxes { Bvh4Node boxes[]; };
layout(set = 1, binding = 4) readonly buffer TracedInstances { TracedInstance ray_instances[]; };
layout(set = 1, binding = 5) readonly buffer TracedTriangles { TracedTriangle triangles[]; };
layout(set = 1, binding = 6) readonly buffer TracedVertices { TracedVertex vertices[]; };
// For each slot of each material, its map's number or 0.
layout(set = 1, binding = 7) readonly buffer TracedSlots { uint slots[]; };
layout(set = 1, binding = 8) readonly buffer TracedMaps { TracedMap maps[]; };
layout(set = 1, binding = 9) uniform sampler2DArray color_atlas;
layout(set = 1, binding = 10) uniform sampler2DArray data_atlas;

layout(set = 1, binding = 11) uniform TracingUniforms {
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
