#version 460
// The selection outline's first pass: finds each texel's distance to the silhouette along its row.

#include "style.glsl"

layout(set = 1, binding = 0) uniform sampler2D silhouette;
layout(location = 0) out float out_distance;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    int last = min(texel.x + search_radius(), textureSize(silhouette, 0).x - 1);
    out_distance = FAR;
    for (int x = max(texel.x - search_radius(), 0); x <= last; x++) {
        if (texelFetch(silhouette, ivec2(x, texel.y), 0).r > 0.0) out_distance = min(out_distance, float(abs(x - texel.x)));
    }
}
