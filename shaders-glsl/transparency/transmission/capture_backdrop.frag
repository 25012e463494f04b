#version 460
// Copies the scene into the transmission backdrop, without MSAA.

#include "capture.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    write_backdrop(texelFetch(light, pixel, 0), texelFetch(depth, pixel, 0).r);
}
