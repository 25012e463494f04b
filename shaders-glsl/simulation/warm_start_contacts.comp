#version 460
// Builds a contact for each neighbour, and warm-starts it with its impulse from the previous contact list.

#include "sphere.glsl"

layout(local_size_x = 128) in;
layout(push_constant) uniform WarmStartContactsPush {
    uint count;
    // The number of spheres that the previous list had.
    uint old_count;
} push;

layout(set = 1, binding = 0) readonly buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 1) readonly buffer Neighbors { uint neighbors[]; };
layout(set = 1, binding = 2) readonly buffer OldLists { uvec2 old_lists[]; };
layout(set = 1, binding = 3) readonly buffer OldContacts { Contact old_contacts[]; };
layout(set = 1, binding = 4) writeonly buffer Contacts { Contact contacts[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    uvec2 list = lists[index], old = index < push.old_count ? old_lists[index] : uvec2(0);
    // Both lists are in order, so they are merged. Mesa 22 miscompiles this as two nested loops.
    while (list.x < list.y) {
        uint other = neighbors[list.x], old_other = old.x < old.y ? old_contacts[old.x].other : 0xffffffff;
        vec3 impulse = old_other == other ? old_contacts[old.x].impulse : vec3(0.0);
        if (old_other <= other) old.x++;
        if (old_other >= other) contacts[list.x++] = Contact(impulse, other);
    }
}
