#version 460
// DoF downsample: averages colour and CoC. In-focus pixels are left out, so that they cannot bleed into the blur.

#include "circle.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(location = 0) out vec4 out_light;
// This holds the CoC radius, and the fraction of the texel that is out of focus.
layout(location = 1) out vec2 out_circle;

void main() {
    vec4 sum = vec4(0.0);
    float nearest = float(MAX_RADIUS), radii = 0.0, total = 0.0;
    for (int i = 0; i < push.shrink * push.shrink; i++) {
        ivec2 pixel = ivec2(gl_FragCoord.xy) * push.shrink + ivec2(i % push.shrink, i / push.shrink);
        pixel = min(pixel, textureSize(light, 0) - 1);
        float radius = radius_at(depth, pixel), weight = blurriness(radius);
        sum += weight * texelFetch(light, pixel, 0);
        radii += weight * abs(radius);
        total += weight;
        if (weight > 0.0) nearest = min(nearest, radius);
    }
    out_light = sum / max(total, 1e-9);
    out_circle = vec2(sign(nearest) * radii / max(total, 1e-9), total / float(push.shrink * push.shrink));
}
