// The nodes and triangles of the two-level BVH (a TLAS over instances, and a BLAS for each mesh), and their
// vertices.

// A child link with this bit is a leaf. It holds its first item, and the item count in the three lowest bits. Any
// other link is a child's offset from its parent.
const uint LEAF = 1u << 31;
const uint NONE = ~0u;

struct Bvh4Node {
    // These are the min x, y and z of the four children's AABBs, and then the max. Each lane is one child.
    vec4 planes[6];
    uvec4 links;
};

// These are the vertex indices of a triangle, within its mesh.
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
