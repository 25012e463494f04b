#version 460
// The selection outline's second pass: finishes the distance transform along columns, and draws the line.

#include <common.glsl>
#include "style.glsl"

layout(set = 1, binding = 0) uniform sampler2D row_distances;
layout(location = 0) out vec4 out_light;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    int last = min(texel.y + search_radius(), textureSize(row_distances, 0).y - 1);
    float nearest = FAR;
    for (int y = max(texel.y - search_radius(), 0); y <= last; y++) {
        nearest = min(nearest, length(vec2(texelFetch(row_distances, ivec2(texel.x, y), 0).r, y - texel.y)));
    }
    out_light = vec4(outline.color, 1.0) * (nearest == 0.0 ? 0.0 : saturate(outline.width + 1.0 - nearest));
}
