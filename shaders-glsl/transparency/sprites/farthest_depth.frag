#version 460
// Copies depth for soft particles, which read it while they are tested against it.

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(location = 0) out float out_depth;

void main() {
    out_depth = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r;
}
