#version 460
// Flags the living particles for stream compaction. One extra flag makes the prefix sum end with the total.

#include "living.glsl"

layout(push_constant) uniform CountPush { uint count; } push;
layout(set = 1, binding = 1) writeonly buffer Marks { uint marks[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot <= push.count) marks[slot] = uint(is_alive(slot, push.count));
}
