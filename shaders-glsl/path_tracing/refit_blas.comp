#version 460

// Refits the AABBs of one level of BLASes that share a topology. x counts the level's nodes, and y the trees.

#include <common.glsl>
#include "bvh.glsl"

struct RefitJob {
    uint root;
    // This is the word of the vertex pool at which the mesh's positions begin.
    uint positions;
};

layout(local_size_x = 64) in;
layout(set = 1, binding = 0) buffer BvhNodes { Bvh4Node nodes[]; };
layout(set = 1, binding = 1) readonly buffer RefitJobs { RefitJob jobs[]; };
layout(push_constant) uniform RefitBlasPush {
    uint first_node;
    uint end_node;
} level;

float min_lane(vec4 lanes) { return min(min(lanes.x, lanes.y), min(lanes.z, lanes.w)); }

void main() {
    if (level.first_node + gl_GlobalInvocationID.x >= level.end_node) return;
    RefitJob job = jobs[gl_WorkGroupID.y];
    uint node = job.root + level.first_node + gl_GlobalInvocationID.x;
    for (uint lane = 0; lane < 4; lane++) {
        uint link = nodes[node].links[lane];
        // An unused lane keeps its empty box.
        if (link == LEAF) continue;
        vec3 low = vec3(3e38), high = vec3(-3e38);
        if (link < LEAF) {
            for (uint axis = 0; axis < 3; axis++) {
                low[axis] = min_lane(nodes[node + link].planes[axis]);
                high[axis] = -min_lane(-nodes[node + link].planes[axis + 3]);
            }
        } else {
            for (uint triangle = first_item(link); triangle < first_item(link) + item_count(link); triangle++) {
                mat3 corners = triangle_positions(triangle, job.positions);
                low = min(min(low, corners[0]), min(corners[1], corners[2]));
                high = max(max(high, corners[0]), max(corners[1], corners[2]));
            }
        }
        for (uint axis = 0; axis < 3; axis++) {
            nodes[node].planes[axis][lane] = low[axis];
            nodes[node].planes[axis + 3][lane] = high[axis];
        }
    }
}
