#version 460
// Drops the neighbours that are near at rest too. They belong to the same layer.

layout(local_size_x = 128) in;
layout(push_constant) uniform SiftClothPush {
    uint count;
    float least_distance;
} push;

layout(set = 1, binding = 0) readonly buffer RestPositions { vec4 rest_positions[]; };
layout(set = 1, binding = 1) buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 2) buffer Neighbors { uint neighbors[]; };

void main() {
    uint knot = gl_GlobalInvocationID.x;
    if (knot >= push.count) return;
    uvec2 list = lists[knot];
    vec3 rest = rest_positions[knot].xyz;
    uint end = list.x;
    for (uint slot = list.x; slot < list.y; slot++) {
        uint other = neighbors[slot];
        if (distance(rest, rest_positions[other].xyz) > push.least_distance) neighbors[end++] = other;
    }
    lists[knot].y = end;
}
