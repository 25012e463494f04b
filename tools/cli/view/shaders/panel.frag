#version 460

#include "panel.glsl"

layout(set = 1, binding = 2) readonly buffer Atlas { uint atlas[]; };

layout(location = 0) in vec4 in_place;
layout(location = 1) in vec4 in_color;
layout(location = 0) out vec4 out_color;

vec4 texel(vec2 at) {
    uvec2 within = uvec2(clamp(at, vec2(0.0), vec2(push.atlas_size - 1)));
    return unpackUnorm4x8(atlas[within.y * push.atlas_size.x + within.x]);
}

void main() {
    if (any(lessThan(in_place.xy, push.clip.xy)) || any(greaterThan(in_place.xy, push.clip.zw))) discard;
    vec2 at = in_place.zw * vec2(push.atlas_size) - 0.5, corner = floor(at), share = at - corner;
    vec4 top = mix(texel(corner), texel(corner + vec2(1, 0)), share.x);
    vec4 color = in_color * mix(top, mix(texel(corner + vec2(0, 1)), texel(corner + 1.0), share.x), share.y);
    // egui multiplies encoded colours by their alpha, and the window blends linear ones.
    out_color = vec4(pow(color.rgb, vec3(2.2)), 1.0 - pow(1.0 - color.a, 2.2));
}
