#version 460
// DoF downsample: averages colour and CoC. In-focus pixels are left out, so that they cannot bleed into the blur.

#include "coc.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(location = 0) out vec4 out_light;
// This holds the CoC radius, and the fraction of the texel that is out of focus.
layout(location = 1) out vec2 out_coc;

void main() {
    vec4 sum = vec4(0.0);
    float nearest = float(MAX_COC), radii = 0.0, total = 0.0;
    for (int i = 0; i < push.downscale * push.downscale; i++) {
        ivec2 pixel = ivec2(gl_FragCoord.xy) * push.downscale + ivec2(i % push.downscale, i / push.downscale);
        pixel = min(pixel, textureSize(light, 0) - 1);
        float radius = coc_at(depth, pixel), weight = blur_weight(radius);
        sum += weight * texelFetch(light, pixel, 0);
        radii += weight * abs(radius);
        total += weight;
        if (weight > 0.0) nearest = min(nearest, radius);
    }
    out_light = sum / max(total, 1e-9);
    out_coc = vec2(sign(nearest) * radii / max(total, 1e-9), total / float(push.downscale * push.downscale));
}
