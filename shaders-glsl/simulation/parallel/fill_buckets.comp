#version 460
// Scatters the proxies' indices into their buckets, which completes the counting sort.

#include "spatial_hash.glsl"

layout(set = 1, binding = 1) readonly buffer Starts { uint bucket_starts[]; };
layout(set = 1, binding = 2) readonly buffer Ranks { uint ranks[]; };
layout(set = 1, binding = 3) writeonly buffer Members { uint members[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) members[bucket_starts[bucket_of(cell_at(proxies[index].position))] + ranks[index]] = index;
}
