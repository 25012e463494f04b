#version 460
// Counts each proxy's neighbours.

#include "pair_search.glsl"

layout(set = 1, binding = 3) buffer Counts { uint counts[]; };

void found(uint index, uint other) {
    atomicAdd(counts[index], 1);
    atomicAdd(counts[other], 1);
}
