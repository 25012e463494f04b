#version 460
// Resolves the scene's MSAA samples into the transmission backdrop.

#include "capture.glsl"

layout(set = 1, binding = 0) uniform sampler2DMS light;
layout(set = 1, binding = 1) uniform sampler2DMS depth;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 4; i++) sum += texelFetch(light, pixel, i);
    write_backdrop(0.25 * sum, texelFetch(depth, pixel, 0).r);
}
