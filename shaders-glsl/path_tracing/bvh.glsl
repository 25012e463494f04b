// The nodes and triangles of the two-level BVH, and the vertices that they index.

// A link with this bit is a leaf: its first item, and their count in the three lowest bits. Without it,
// a link is a node's offset from the root of its tree.
const uint LEAF = 1u << 31;
const uint NOTHING = ~0u;

struct Bvh4Node {
    // These are the least x, y and z of the four children's boxes, and then the greatest.
    vec4 planes[6];
    uvec4 links;
};

// The vertex indices of a triangle, within its mesh.
struct BlasTriangle {
    uint corners[3];
};

layout(set = 1, binding = 5) readonly buffer BlasTriangles { BlasTriangle triangles[]; };
// This is the rasteriser's vertex buffer, in the formats of `gpu_scene/meshes/vertex.rs`.
layout(set = 1, binding = 6) readonly buffer VertexPool { uint vertex_pool[]; };

uint first_item(uint link) { return (link & ~LEAF) >> 3; }
uint item_count(uint link) { return link & 7; }

// Returns a triangle's corners as columns. `stream` is the word at which its mesh's positions begin.
mat3 triangle_positions(uint triangle, uint stream) {
    mat3 positions;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        uint first = stream + 3 * triangles[triangle].corners[corner];
        positions[corner] = uintBitsToFloat(uvec3(vertex_pool[first], vertex_pool[first + 1], vertex_pool[first + 2]));
    }
    return positions;
}
