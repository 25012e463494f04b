#version 460
// Builds each run's histogram of the current digit.

#include "radix_sort.glsl"

layout(set = 1, binding = 1) writeonly buffer Counts { uint counts[]; };

void main() {
    if (gl_GlobalInvocationID.x >= push.runs) return;
    uvec4 histogram = uvec4(0);
    for (uint index = first_of_run(); index < end_of_run(); index++) {
        histogram += histogram_of(digit_of(entries[index].x));
    }
    for (uint digit = 0; digit < DIGITS; digit++) counts[counter_of(digit)] = count_in(histogram, digit);
}
