#version 460
// The OIT composite, without MSAA: adds the accumulated transparent colour to the scene's.

#include "layers_light.glsl"

layout(set = 1, binding = 0) uniform sampler2D sums;
layout(set = 1, binding = 1) uniform sampler2D cover;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    out_light = layers_light(texelFetch(sums, pixel, 0), texelFetch(cover, pixel, 0));
}
