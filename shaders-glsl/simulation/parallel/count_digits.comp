#version 460

#include "digits.glsl"

layout(set = 1, binding = 1) writeonly buffer Counts { uint counts[]; };

void main() {
    if (gl_GlobalInvocationID.x >= push.runs) return;
    uvec4 tally = uvec4(0);
    for (uint index = first_of_run(); index < end_of_run(); index++) tally += tally_of(digit_of(entries[index].x));
    for (uint digit = 0; digit < DIGITS; digit++) counts[counter_of(digit)] = count_in(tally, digit);
}
