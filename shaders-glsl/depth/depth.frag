#version 460

#include <common.glsl>
#include <frame.glsl>
#include "coverage.glsl"

layout(set = 2, binding = 0) uniform sampler2D material_textures[TEXTURE_UNITS];

layout(location = 0) in vec2 in_uv;
layout(location = 1) in float in_alpha;
layout(location = 2) flat in float in_cutoff;

void main() {
    if (!IS_MASKED && !IS_BLENDED) return;
    float alpha = in_alpha * (BASE_COLOR_MAP == 0 ? 1.0 : texture(material_textures[BASE_COLOR_MAP >> 3], in_uv).a);
    // The shadow filter weighs the pattern's sixteen texels alike, so it averages to an even shade.
    if (alpha < (IS_MASKED ? in_cutoff : bayer(uvec2(gl_FragCoord.xy)))) discard;
}
