// One round of a radix sort. Each invocation walks a run of entries in order, which keeps the sort
// stable with no atomics and at any width of subgroup.

const uint RUN = 32, DIGITS = 16;

layout(local_size_x = 64) in;
layout(push_constant) uniform DigitsPush {
    uint count;
    uint runs;
    uint shift;
} push;

// A key, and what goes with it.
layout(set = 1, binding = 0) readonly buffer Entries { uvec2 entries[]; };

uint first_of_run() { return gl_GlobalInvocationID.x * RUN; }
uint end_of_run() { return min(first_of_run() + RUN, push.count); }
uint digit_of(uint key) { return (key >> push.shift) % DIGITS; }

// Where this run's count of `digit` lies: all runs' counts of one digit come before the next digit's.
uint counter_of(uint digit) { return digit * push.runs + gl_GlobalInvocationID.x; }

// A tally has a byte for each digit, so it stays in registers.
uvec4 tally_of(uint digit) { return uvec4(equal(uvec4(0, 1, 2, 3), uvec4(digit / 4))) << (digit % 4 * 8); }
uint count_in(uvec4 tally, uint digit) { return (tally[digit / 4] >> (digit % 4 * 8)) & 0xff; }
