#version 460

#include "../depth/alpha.glsl"

layout(push_constant) uniform IdentifyPush { float least_alpha; } push;

layout(location = 5) flat in uint in_instance;
layout(location = 0) out uvec2 out_identity;

void main() {
    float alpha = read_alpha();
    if (is_cut_out(alpha) || (IS_BLENDED && alpha < push.least_alpha)) discard;
    // The rasteriser's depth is more exact than an interpolated offset.
    vec4 row = transpose(view.clip_from_offset)[2];
    float depth = by_projection(1.0 / gl_FragCoord.w, (row.w - gl_FragCoord.z) / length(row.xyz));
    out_identity = uvec2(in_instance + 1, floatBitsToUint(depth));
}
