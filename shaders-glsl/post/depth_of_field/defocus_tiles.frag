#version 460
// DoF tile pass: finds the largest near-field CoC in each tile, which bounds the gather radius.

#include "circle.glsl"

layout(set = 1, binding = 0) uniform sampler2D circles;
layout(location = 0) out float out_reach;

void main() {
    out_reach = 0.0;
    for (int i = 0; i < MAX_RADIUS * MAX_RADIUS; i++) {
        ivec2 texel = ivec2(gl_FragCoord.xy) * MAX_RADIUS + ivec2(i % MAX_RADIUS, i / MAX_RADIUS);
        out_reach = max(out_reach, -texelFetch(circles, min(texel, textureSize(circles, 0) - 1), 0).x);
    }
}
