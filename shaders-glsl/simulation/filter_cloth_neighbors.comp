#version 460
// Removes the neighbours that are also close in the rest shape, since those must not self-collide.

layout(local_size_x = 128) in;
layout(push_constant) uniform FilterClothNeighborsPush {
    uint count;
    float min_rest_distance;
} push;

layout(set = 1, binding = 0) readonly buffer RestPositions { vec4 rest_positions[]; };
layout(set = 1, binding = 1) buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 2) buffer Neighbors { uint neighbors[]; };

void main() {
    uint particle = gl_GlobalInvocationID.x;
    if (particle >= push.count) return;
    uvec2 list = lists[particle];
    vec3 rest = rest_positions[particle].xyz;
    uint end = list.x;
    for (uint slot = list.x; slot < list.y; slot++) {
        uint other = neighbors[slot];
        if (distance(rest, rest_positions[other].xyz) > push.min_rest_distance) neighbors[end++] = other;
    }
    lists[particle].y = end;
}
