// One pass of an LSD radix sort. Each invocation walks a run of entries in order, which keeps the sort stable
// without atomics and at any subgroup size.

const uint RUN = 32, DIGITS = 16;

layout(local_size_x = 64) in;
layout(push_constant) uniform RadixSortPush {
    uint count;
    uint runs;
    uint shift;
} push;

// Each entry is a key and a value.
layout(set = 1, binding = 0) readonly buffer Entries { uvec2 entries[]; };

uint first_of_run() { return gl_GlobalInvocationID.x * RUN; }
uint end_of_run() { return min(first_of_run() + RUN, push.count); }
uint digit_of(uint key) { return (key >> push.shift) % DIGITS; }

// Returns the index of this run's count of `digit`. All runs' counts of one digit come before the next digit's.
uint counter_of(uint digit) { return digit * push.runs + gl_GlobalInvocationID.x; }

// A packed histogram has a byte for each digit, so it stays in registers.
uvec4 histogram_of(uint digit) { return uvec4(equal(uvec4(0, 1, 2, 3), uvec4(digit / 4))) << (digit % 4 * 8); }
uint count_in(uvec4 histogram, uint digit) { return (histogram[digit / 4] >> (digit % 4 * 8)) & 0xff; }
