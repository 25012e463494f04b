#version 460
// Clears the OIT k-buffer.

#include "kbuffer.glsl"

layout(local_size_x = 64) in;

void main() {
    if (gl_GlobalInvocationID.x >= push.size.x) return;
    for (uint slot = 0; slot < push.capacity; slot++) {
        kbuffer[kbuffer_index(push.size, gl_GlobalInvocationID.xy, slot)] = 0;
    }
}
