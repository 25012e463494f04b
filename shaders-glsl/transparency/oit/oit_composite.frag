#version 460
// The OIT composite, without MSAA: adds the accumulated transparent colour to the scene's.

#include "weighted_average.glsl"

layout(set = 1, binding = 0) uniform sampler2D accumulation;
layout(set = 1, binding = 1) uniform sampler2D coverage;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    out_light = weighted_average(texelFetch(accumulation, pixel, 0), texelFetch(coverage, pixel, 0));
}
