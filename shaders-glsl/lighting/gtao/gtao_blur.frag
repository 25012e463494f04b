#version 460
// A separable bilateral blur for GTAO. It averages one period of the interleaved pattern, and stops at depth edges.

#include <lighting/ambient_occlusion.glsl>

layout(set = 1, binding = 0) uniform usampler2D source;

layout(push_constant) uniform GtaoBlurPush {
    ivec2 axis;
    // A texel's width in metres is x + y * depth.
    vec2 texel_width;
} blur;

layout(location = 0) out uvec2 out_occlusion;

void main() {
    uvec4 texels[5];
    float depths[5];
    [[unroll]] for (int i = 0; i < 5; i++) {
        ivec2 texel = clamp(ivec2(gl_FragCoord.xy) + (i - 2) * blur.axis, ivec2(0), textureSize(source, 0) - 1);
        texels[i] = texelFetch(source, texel, 0);
        depths[i] = unpack_ao_depth(texels[i]);
    }
    out_occlusion = texels[2].xy;
    if (depths[2] == BACKGROUND_DEPTH) return;

    float before = depths[2] - depths[1], after = depths[3] - depths[2];
    float slope = before * after > 0.0 ? (abs(before) < abs(after) ? before : after) : 0.0;
    float tolerance = 3.0 * (blur.texel_width.x + blur.texel_width.y * depths[2]) + abs(slope);
    AoSample sum = AoSample(0.0);
    float total = 0.0;
    [[unroll]] for (int i = 0; i < 5; i++) {
        float weight = (i % 4 == 0 ? 0.5 : 1.0) * bilateral_weight(depths[i], depths[2] + slope * float(i - 2), tolerance);
        sum += unpack_ao(texels[i]) * weight;
        total += weight;
    }
    out_occlusion = pack_ao(sum / total, depths[2]);
}
