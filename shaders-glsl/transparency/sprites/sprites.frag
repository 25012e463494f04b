#version 460
// Shades particle sprites, with flipbook blending and a soft-particle depth fade.

#include <common.glsl>
#include <lighting/fog.glsl>
#include <frame.glsl>

layout(constant_id = 0) const bool HAS_TEXTURE = false;
layout(constant_id = 1) const bool HAS_FRAMES = false;
layout(constant_id = 2) const bool IS_SOFT = false;
layout(constant_id = 3) const bool IS_ADDITIVE = false;

layout(push_constant) uniform SpritesPush {
    FogData fog;
    uvec2 sheet;
    float softness;
} push;

layout(set = 1, binding = 5) uniform sampler2D sheet;
layout(set = 1, binding = 6) uniform sampler2D opaque_depth;

layout(location = 0) flat in vec4 in_color;
layout(location = 1) in vec4 in_uvs;
layout(location = 2) flat in float in_frame_weight;
layout(location = 0) out vec4 out_light;

vec4 premultiplied(vec4 color) {
    return vec4(color.rgb * color.a, color.a);
}

// Returns the distance to the opaque surface behind this fragment, in metres along the view's axis.
float distance_to_opaque() {
    float opaque = texelFetch(opaque_depth, ivec2(gl_FragCoord.xy), 0).r;
    vec4 depth_row = transpose(view.clip_from_offset)[2];
    float in_orthographic = opaque > 0.0 ? (gl_FragCoord.z - opaque) / length(depth_row.xyz) : push.softness;
    return by_projection(depth_row.w / max(opaque, 1e-30) - depth_row.w / gl_FragCoord.z, in_orthographic);
}

void main() {
    vec2 centered = 2.0 * in_uvs.xy - 1.0;
    vec4 color = HAS_TEXTURE ? premultiplied(texture(sheet, in_uvs.xy)) : vec4(square(saturate(1.0 - dot(centered, centered))));
    if (HAS_FRAMES) color = mix(color, premultiplied(texture(sheet, in_uvs.zw)), in_frame_weight);
    color *= premultiplied(in_color) * (IS_SOFT ? saturate(distance_to_opaque() / push.softness) : 1.0);
    out_light = vec4(min(color.rgb, MAX_RADIANCE), IS_ADDITIVE ? 0.0 : saturate(color.a));
}
