#version 460
// Scatters each run's entries to the offsets that the scanned histograms give.

#include "radix_sort.glsl"

layout(set = 1, binding = 1) readonly buffer Starts { uint starts[]; };
layout(set = 1, binding = 2) writeonly buffer Placed { uvec2 placed[]; };

void main() {
    uvec4 histogram = uvec4(0);
    for (uint index = first_of_run(); index < end_of_run(); index++) {
        uvec2 entry = entries[index];
        uint digit = digit_of(entry.x);
        placed[starts[counter_of(digit)] + count_in(histogram, digit)] = entry;
        histogram += histogram_of(digit);
    }
}
