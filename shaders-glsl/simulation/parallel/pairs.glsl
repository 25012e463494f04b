// Finds each pair of neighbours once. The one with the greater bound looks for the other, so a few
// large or fast bodies do not make the cells large for all.

#include "hash.glsl"

layout(set = 1, binding = 1) readonly buffer BucketStarts { uint bucket_starts[]; };
layout(set = 1, binding = 2) readonly buffer Members { uint members[]; };

void found(uint index, uint other);

void search_row(uint index, Mover mover, ivec3 first_cell, int last_x) {
    uint first = bucket_of(first_cell), end = first + uint(last_x - first_cell.x) + 1;
    // A run of buckets may go over the table's end, and on from its start.
    uint end_slot = end > push.buckets ? push.count + bucket_starts[end & (push.buckets - 1)] : bucket_starts[end];
    for (uint slot = bucket_starts[first]; slot < end_slot; slot++) {
        uint other = members[slot < push.count ? slot : slot - push.count];
        float bound = movers[other].bound;
        if (bound > mover.bound || (bound == mover.bound && other >= index)) continue;
        vec3 position = movers[other].position;
        float apart = distance(position, mover.position);
        ivec3 cell = cell_at(position);
        if (apart >= mover.bound + bound || cell.yz != first_cell.yz) continue;
        if (apart < mover.reach + movers[other].reach + distance(mover.travel, movers[other].travel)) found(index, other);
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    Mover mover = movers[index];
    ivec3 least = cell_at(mover.position - 2.0 * mover.bound), most = cell_at(mover.position + 2.0 * mover.bound);
    // Far out, rounding can make the range of any width.
    most = least + clamp(most - least, 0, 63);
    for (int z = least.z; z <= most.z; z++) {
        for (int y = least.y; y <= most.y; y++) search_row(index, mover, ivec3(least.x, y, z), most.x);
    }
}
