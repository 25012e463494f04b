#version 460
// DoF blur by scatter-as-gather: sums every CoC that covers this texel, each spread evenly over its area.
// The near field bleeds over whatever is behind it, so it is kept apart from the far field.

#include "circle.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D circles;
layout(set = 1, binding = 2) uniform sampler2D tiles;
// Both fields are premultiplied by `out_coverage`. Its x is the near field's coverage, and its y says
// whether any far field was found.
layout(location = 0) out vec4 out_front;
layout(location = 1) out vec4 out_back;
layout(location = 2) out vec2 out_shares;

// Returns the fraction of a CoC's energy that lands on a texel. The rim is one texel wide.
float spread(float radius, float distance_to_center) {
    return saturate(radius + 0.5 - distance_to_center) / max(PI * (square(radius) + 1.0 / 12.0), 1.0);
}

float foreground_reach(ivec2 texel) {
    float reach = 0.0;
    for (int i = 0; i < 9; i++) {
        ivec2 tile = clamp(texel / MAX_RADIUS + ivec2(i % 3, i / 3) - 1, ivec2(0), textureSize(tiles, 0) - 1);
        reach = max(reach, texelFetch(tiles, tile, 0).r);
    }
    return reach;
}

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy), last = textureSize(circles, 0) - 1;
    // The far field must not bleed over what is nearer and sharper than itself.
    float own = max(abs(texelFetch(circles, here, 0).x), 1.0);
    float reach = max(own, foreground_reach(here)) + 0.5;

    vec4 front = vec4(0.0), back = vec4(0.0);
    float front_share = 0.0, back_share = 0.0;
    for (int y = -int(reach); y <= int(reach); y++) {
        int width = int(sqrt(max(square(reach) - float(y * y), 0.0)));
        for (int x = -width; x <= width; x++) {
            ivec2 texel = clamp(here + ivec2(x, y), ivec2(0), last);
            vec2 circle = texelFetch(circles, texel, 0).xy;
            vec4 color = texelFetch(light, texel, 0);
            float share = circle.y * spread(circle.x < 0.0 ? -circle.x : min(circle.x, own), length(vec2(x, y)));
            if (circle.x < 0.0) {
                front += share * color;
                front_share += share;
            } else {
                back += share * color;
                back_share += share;
            }
        }
    }
    out_front = front / max(front_share, 1.0);
    out_back = back / max(back_share, 1e-4);
    out_shares = vec2(min(front_share, 1.0), saturate(back_share / 1e-4));
}
