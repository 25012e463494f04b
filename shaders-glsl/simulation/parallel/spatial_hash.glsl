// A spatial hash: an unbounded uniform grid whose cells share a table of buckets.

#include <simulation/broad_phase_proxy.glsl>

layout(local_size_x = 128) in;
layout(push_constant) uniform HashPush {
    uint count;
    // The count is a power of two.
    uint buckets;
    float cells_per_metre;
} push;

layout(set = 1, binding = 0) readonly buffer Proxies { BroadPhaseProxy proxies[]; };

ivec3 cell_at(vec3 position) {
    return ivec3(clamp(floor(position * push.cells_per_metre), -1e9, 1e9));
}

// A row of cells along X gets a run of buckets, so it can be searched as one. Rows are spread by
// the inverse powers of the plastic number, which keeps those that are near each other apart.
uint bucket_of(ivec3 cell) {
    uint row = uint(cell.y) * 0xc13fa9a9u + uint(cell.z) * 0x91e10da5u;
    return ((row >> (32 - findMSB(push.buckets))) + uint(cell.x)) & (push.buckets - 1);
}
