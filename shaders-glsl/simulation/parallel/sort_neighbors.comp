#version 460
// Sorts each neighbour list, so that the result does not depend on the order of the atomics that filled it.

layout(local_size_x = 128) in;
layout(push_constant) uniform CountPush { uint count; } push;

layout(set = 1, binding = 0) readonly buffer Starts { uint starts[]; };
layout(set = 1, binding = 1) buffer Neighbors { uint neighbors[]; };
layout(set = 1, binding = 2) writeonly buffer Lists { uvec2 lists[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    uint first = starts[index], end = starts[index + 1];
    // The part of a list that fits does depend on that order, so a list is kept whole or not at all.
    if (end > neighbors.length()) first = end = 0;
    lists[index] = uvec2(first, end);

    // This is Shellsort with Knuth's gaps.
    uint gap = 1;
    while (9 * gap < end - first) gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
        for (uint next = first + gap; next < end; next++) {
            uint neighbor = neighbors[next], slot = next;
            for (; slot >= first + gap && neighbors[slot - gap] > neighbor; slot -= gap) {
                neighbors[slot] = neighbors[slot - gap];
            }
            neighbors[slot] = neighbor;
        }
    }
}
