// The bindings of the passes that write the OIT k-buffer.

#include <oit.glsl>

layout(push_constant) uniform KBufferSize {
    uvec2 size;
    uint capacity;
} push;

layout(set = 1, binding = 0) buffer KBuffer { uint kbuffer[]; };
