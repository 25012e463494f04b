#version 460
// The OIT composite, with MSAA: averages the accumulated transparent colour over a pixel's samples.

#include "weighted_average.glsl"

layout(set = 1, binding = 0) uniform sampler2DMS accumulation;
layout(set = 1, binding = 1) uniform sampler2DMS coverage;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    out_light = vec4(0.0);
    for (int i = 0; i < 4; i++) out_light += 0.25 * weighted_average(texelFetch(accumulation, pixel, i), texelFetch(coverage, pixel, i));
}
