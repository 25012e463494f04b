// A workgroup's share of a prefix sum: a run of values for each invocation.

const uint RUN = 16, RUNS = 128;
// Runs are summed in teams of this many, so that no invocation adds up more than a few totals.
const uint TEAM = 16;

layout(local_size_x = RUNS) in;
layout(push_constant) uniform BlocksPush { uint count; } push;

shared uint run_totals[RUNS];
shared uint team_totals[RUNS / TEAM];

uint first_of_run() { return gl_GlobalInvocationID.x * RUN; }
uint end_of_run() { return min(first_of_run() + RUN, push.count); }

// The sum of `total` over the workgroup's earlier invocations.
uint sum_before(uint total) {
    uint run = gl_LocalInvocationIndex, sum = 0;
    run_totals[run] = total;
    barrier();
    for (uint other = run - run % TEAM; other < run; other++) sum += run_totals[other];
    if (run % TEAM == TEAM - 1) team_totals[run / TEAM] = sum + total;
    barrier();
    for (uint team = 0; team < run / TEAM; team++) sum += team_totals[team];
    return sum;
}
