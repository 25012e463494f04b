#version 460
// DoF composite: blends the near field over the in-focus image and the far field.

#include "coc.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(set = 1, binding = 2) uniform sampler2D near_field;
layout(set = 1, binding = 3) uniform sampler2D far_field;
layout(set = 1, binding = 4) uniform sampler2D coverage;
layout(location = 0) out vec4 out_light;
layout(location = 1) out float out_sharpness;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy / vec2(textureSize(near_field, 0) * push.downscale);
    vec4 sharp = texelFetch(light, pixel, 0), near_color = textureLod(near_field, uv, 0.0), far_color = textureLod(far_field, uv, 0.0);
    vec2 coverages = textureLod(coverage, uv, 0.0).xy;
    float radius = coc_at(depth, pixel), blur = blur_weight(radius);

    // What the near field hides was never drawn, so the far field around it fills the hole. Where there is
    // no far field, the near field does.
    vec4 fallback = radius < 0.0 && coverages.x > 1e-3 ? near_color / coverages.x : sharp;
    vec4 behind = coverages.y > 1e-2 ? far_color / coverages.y : fallback;
    // The near field holds only the blurred part of this pixel, and so does not cover its sharp part.
    float near_coverage = coverages.x, sharpness = radius < 0.0 ? min(1.0 - near_coverage, 1.0 - blur) : (1.0 - near_coverage) * (1.0 - blur);
    out_light = min(near_color + sharpness * sharp + (1.0 - near_coverage - sharpness) * behind, MAX_RADIANCE);
    // The MSAA samples lack the blur, so the tonemap pass uses them only where the pixel is fully in focus.
    out_sharpness = smoothstep(0.95, 1.0, sharpness);
}
