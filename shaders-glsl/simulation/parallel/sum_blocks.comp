#version 460
// Reduces each block of values to its total.

#include "prefix_sum.glsl"

layout(set = 1, binding = 0) readonly buffer Values { uint values[]; };
layout(set = 1, binding = 1) writeonly buffer Totals { uint totals[]; };

void main() {
    uint total = 0;
    for (uint index = first_of_run(); index < end_of_run(); index++) total += values[index];
    total += sum_before(total);
    if (gl_LocalInvocationIndex == RUNS - 1) totals[gl_WorkGroupID.x] = total;
}
