#version 460
// Fills the neighbour lists, in no particular order.

#include "pair_search.glsl"

layout(set = 1, binding = 3) readonly buffer Starts { uint starts[]; };
layout(set = 1, binding = 4) buffer Counts { uint counts[]; };
layout(set = 1, binding = 5) writeonly buffer Neighbors { uint neighbors[]; };

void append(uint owner, uint neighbor) {
    uint slot = starts[owner] + atomicAdd(counts[owner], 1);
    if (slot < neighbors.length()) neighbors[slot] = neighbor;
}

void found(uint index, uint other) {
    append(index, other);
    append(other, index);
}
