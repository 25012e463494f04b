#version 460
// Stream compaction: lists the living particles before the dead, each with a key that sorts back to front.

#include "living.glsl"

layout(push_constant) uniform ListSpritesPush {
    vec3 forward;
    // This is the view depth of the simulation's origin.
    float depth;
    uint count;
    uint key_bits;
} push;

layout(set = 1, binding = 1) readonly buffer Ranks { uint ranks[]; };
layout(set = 1, binding = 2) writeonly buffer Entries { uvec2 entries[]; };
// This is a VkDrawIndirectCommand.
layout(set = 1, binding = 3) writeonly buffer Command { uvec4 command[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= push.count) return;
    uint alive = ranks[push.count], rank = ranks[slot];
    if (slot == 0) command[0] = uvec4(4, alive, 0, 0);
    // A float's bits sort like its magnitude. An orthographic view can see negative depths.
    float depth = push.depth + dot(particles[slot].position, push.forward);
    uint nearness = floatBitsToUint(depth) ^ (depth >= 0.0 ? 0x7fffffff : 0);
    if (ranks[slot + 1] > rank) entries[rank] = uvec2(nearness >> (32 - push.key_bits), slot);
    else entries[alive + slot - rank] = uvec2(0xffffffff, slot);
}
