// The part of a prefix sum (scan) that one workgroup does. Each invocation handles a run of consecutive values.

const uint RUN = 16, RUNS = 128;
// The workgroup's scan has two levels, with this many runs in a segment, so that no invocation adds up more than a
// few totals.
const uint SEGMENT = 16;

layout(local_size_x = RUNS) in;
layout(push_constant) uniform PrefixSumPush { uint count; } push;

shared uint run_totals[RUNS];
shared uint segment_totals[RUNS / SEGMENT];

uint first_of_run() { return gl_GlobalInvocationID.x * RUN; }
uint end_of_run() { return min(first_of_run() + RUN, push.count); }

// Returns the exclusive scan of `total` over the workgroup.
uint sum_before(uint total) {
    uint run = gl_LocalInvocationIndex, sum = 0;
    run_totals[run] = total;
    barrier();
    for (uint other = run - run % SEGMENT; other < run; other++) sum += run_totals[other];
    if (run % SEGMENT == SEGMENT - 1) segment_totals[run / SEGMENT] = sum + total;
    barrier();
    for (uint segment = 0; segment < run / SEGMENT; segment++) sum += segment_totals[segment];
    return sum;
}
