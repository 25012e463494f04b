#version 460
// Compositing: copies a finished image and its depth into a region of the target, premultiplied if it is blended.

layout(constant_id = 0) const bool IS_OVER = false;

layout(set = 1, binding = 0) uniform sampler2D color;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(push_constant) uniform CompositePush { uvec2 corner; } region;

layout(location = 0) out vec4 out_color;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy) - ivec2(region.corner);
    out_color = texelFetch(color, texel, 0);
    if (IS_OVER) out_color.rgb *= out_color.a;
    gl_FragDepth = texelFetch(depth, texel, 0).r;
}
