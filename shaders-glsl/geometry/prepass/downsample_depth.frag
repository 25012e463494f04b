#version 460

// Point-samples the prepass's depth on the coarser grid of GTAO.

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(push_constant) uniform DownsampleDepthPush { int stride; } push;

void main() {
    gl_FragDepth = texelFetch(depth, ivec2(gl_FragCoord.xy) * push.stride, 0).r;
}
