#version 460
// Clears the OIT k-buffer.

#include "lists.glsl"

layout(local_size_x = 64) in;

void main() {
    if (gl_GlobalInvocationID.x >= lists.size.x) return;
    for (uint place = 0; place < lists.capacity; place++) {
        nearest_layers[layer_index(lists.size, gl_GlobalInvocationID.xy, place)] = 0;
    }
}
