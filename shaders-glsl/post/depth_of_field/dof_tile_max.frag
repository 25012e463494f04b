#version 460
// DoF tile pass: finds the largest near-field CoC in each tile, which bounds the gather radius.

#include "coc.glsl"

layout(set = 1, binding = 0) uniform sampler2D coc;
layout(location = 0) out float out_max_coc;

void main() {
    out_max_coc = 0.0;
    for (int i = 0; i < MAX_COC * MAX_COC; i++) {
        ivec2 texel = ivec2(gl_FragCoord.xy) * MAX_COC + ivec2(i % MAX_COC, i / MAX_COC);
        out_max_coc = max(out_max_coc, -texelFetch(coc, min(texel, textureSize(coc, 0) - 1), 0).x);
    }
}
