#version 460
// A memory bandwidth baseline for the benchmark. It reads and writes as many bytes as a particle step does.

layout(local_size_x = 128) in;
layout(set = 1, binding = 0) readonly buffer Source { vec4 source[][2]; };
layout(set = 1, binding = 1) writeonly buffer Target { vec4 target[][2]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < source.length()) target[index] = source[index];
}
