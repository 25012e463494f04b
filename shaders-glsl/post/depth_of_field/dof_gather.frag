#version 460
// DoF blur by scatter-as-gather: sums every CoC that covers this texel, each spread evenly over its area.
// The near field bleeds over whatever is behind it, so it is kept apart from the far field.

#include "coc.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D coc;
layout(set = 1, binding = 2) uniform sampler2D tiles;
// Both fields are premultiplied by `out_coverage`. Its x is the near field's coverage, and its y says
// whether any far field was found.
layout(location = 0) out vec4 out_near;
layout(location = 1) out vec4 out_far;
layout(location = 2) out vec2 out_coverage;

// Returns the fraction of a CoC's energy that lands on a texel. The rim is one texel wide.
float disc_weight(float radius, float distance_to_center) {
    return saturate(radius + 0.5 - distance_to_center) / max(PI * (square(radius) + 1.0 / 12.0), 1.0);
}

float max_near_coc(ivec2 texel) {
    float gather_radius = 0.0;
    for (int i = 0; i < 9; i++) {
        ivec2 tile = clamp(texel / MAX_COC + ivec2(i % 3, i / 3) - 1, ivec2(0), textureSize(tiles, 0) - 1);
        gather_radius = max(gather_radius, texelFetch(tiles, tile, 0).r);
    }
    return gather_radius;
}

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy), last = textureSize(coc, 0) - 1;
    // The far field must not bleed over what is nearer and sharper than itself.
    float center_coc = max(abs(texelFetch(coc, here, 0).x), 1.0);
    float gather_radius = max(center_coc, max_near_coc(here)) + 0.5;

    vec4 near_field = vec4(0.0), far_field = vec4(0.0);
    float near_weight = 0.0, far_weight = 0.0;
    for (int y = -int(gather_radius); y <= int(gather_radius); y++) {
        int width = int(sqrt(max(square(gather_radius) - float(y * y), 0.0)));
        for (int x = -width; x <= width; x++) {
            ivec2 texel = clamp(here + ivec2(x, y), ivec2(0), last);
            vec2 tap_coc = texelFetch(coc, texel, 0).xy;
            vec4 color = texelFetch(light, texel, 0);
            float weight = tap_coc.y * disc_weight(tap_coc.x < 0.0 ? -tap_coc.x : min(tap_coc.x, center_coc), length(vec2(x, y)));
            if (tap_coc.x < 0.0) {
                near_field += weight * color;
                near_weight += weight;
            } else {
                far_field += weight * color;
                far_weight += weight;
            }
        }
    }
    out_near = near_field / max(near_weight, 1.0);
    out_far = far_field / max(far_weight, 1e-4);
    out_coverage = vec2(min(near_weight, 1.0), saturate(far_weight / 1e-4));
}
