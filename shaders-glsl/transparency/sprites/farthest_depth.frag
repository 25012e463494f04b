#version 460
// Copies depth, so that a pass can read it while it tests against it.

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(location = 0) out float out_depth;

void main() {
    out_depth = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r;
}
