#version 460
// Computes the exclusive prefix sum of each block in place, starting from the block's offset.

#include "prefix_sum.glsl"

layout(set = 1, binding = 0) buffer Values { uint values[]; };
// Each entry is the sum of all earlier blocks. The first is not read.
layout(set = 1, binding = 1) readonly buffer Offsets { uint offsets[]; };

void main() {
    uint total = 0;
    for (uint index = first_of_run(); index < end_of_run(); index++) total += values[index];
    uint sum = sum_before(total) + (gl_WorkGroupID.x == 0 ? 0 : offsets[gl_WorkGroupID.x]);
    for (uint index = first_of_run(); index < end_of_run(); index++) {
        uint value = values[index];
        values[index] = sum;
        sum += value;
    }
}
