#version 460
// Resolves the accumulated samples to pre-exposed radiance and depth, in the form that the forward passes write.

#include "accumulation.glsl"

layout(constant_id = 0) const bool IS_DENOISED = false;

layout(set = 1, binding = 1) uniform sampler2D denoised;
layout(push_constant) uniform ResolvePathsPush { float exposure; } push;
layout(location = 0) out vec4 out_light;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    out_light = mean_radiance(pixel);
    if (IS_DENOISED) out_light.rgb = texelFetch(denoised, pixel, 0).rgb * mean_albedo(pixel);
    out_light.rgb = clamp(out_light.rgb * push.exposure, 0.0, MAX_RADIANCE);
    gl_FragDepth = saturate(sums_at(pixel, NORMAL_DEPTH_LAYER).w);
}
