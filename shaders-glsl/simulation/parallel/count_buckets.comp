#version 460
// Counts the proxies in each bucket of the spatial hash, and gives each its rank within its bucket.

#include "spatial_hash.glsl"

layout(set = 1, binding = 1) buffer Counts { uint counts[]; };
layout(set = 1, binding = 2) writeonly buffer Ranks { uint ranks[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) ranks[index] = atomicAdd(counts[bucket_of(cell_at(proxies[index].position))], 1);
}
