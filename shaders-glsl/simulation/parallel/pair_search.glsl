// Finds each pair of neighbours once. The proxy with the greater swept radius looks for the other, so a few large
// or fast bodies do not force large cells on all.

#include "spatial_hash.glsl"

layout(set = 1, binding = 1) readonly buffer BucketStarts { uint bucket_starts[]; };
layout(set = 1, binding = 2) readonly buffer Members { uint members[]; };

void found(uint index, uint other);

void search_row(uint index, BroadPhaseProxy proxy, ivec3 first_cell, int last_x) {
    uint first = bucket_of(first_cell), end = first + uint(last_x - first_cell.x) + 1;
    // A run of buckets may wrap around the table's end.
    uint end_slot = end > push.buckets ? push.count + bucket_starts[end & (push.buckets - 1)] : bucket_starts[end];
    for (uint slot = bucket_starts[first]; slot < end_slot; slot++) {
        uint other = members[slot < push.count ? slot : slot - push.count];
        float swept_radius = proxies[other].swept_radius;
        if (swept_radius > proxy.swept_radius || (swept_radius == proxy.swept_radius && other >= index)) continue;
        vec3 position = proxies[other].position;
        float separation = distance(position, proxy.position);
        ivec3 cell = cell_at(position);
        if (separation >= proxy.swept_radius + swept_radius || cell.yz != first_cell.yz) continue;
        if (separation < proxy.padded_radius + proxies[other].padded_radius
            + distance(proxy.displacement, proxies[other].displacement)) {
            found(index, other);
        }
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    BroadPhaseProxy proxy = proxies[index];
    ivec3 min_cell = cell_at(proxy.position - 2.0 * proxy.swept_radius);
    ivec3 max_cell = cell_at(proxy.position + 2.0 * proxy.swept_radius);
    // Far from the origin, rounding can make the range arbitrarily wide.
    max_cell = min_cell + clamp(max_cell - min_cell, 0, 63);
    for (int z = min_cell.z; z <= max_cell.z; z++) {
        for (int y = min_cell.y; y <= max_cell.y; y++) search_row(index, proxy, ivec3(min_cell.x, y, z), max_cell.x);
    }
}
