#version 460
// DoF composite: blends the near field over the in-focus image and the far field.

#include "circle.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(set = 1, binding = 2) uniform sampler2D front;
layout(set = 1, binding = 3) uniform sampler2D back;
layout(set = 1, binding = 4) uniform sampler2D shares;
layout(location = 0) out vec4 out_light;
layout(location = 1) out float out_sharpness;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy / vec2(textureSize(front, 0) * push.shrink);
    vec4 sharp = texelFetch(light, pixel, 0), near = textureLod(front, uv, 0.0), far = textureLod(back, uv, 0.0);
    vec2 share = textureLod(shares, uv, 0.0).xy;
    float radius = radius_at(depth, pixel), blur = blurriness(radius);

    // What the near field hides was never drawn, so the far field around it fills the hole. Where there is
    // no far field, the near field does.
    vec4 stand_in = radius < 0.0 && share.x > 1e-3 ? near / share.x : sharp;
    vec4 behind = share.y > 1e-2 ? far / share.y : stand_in;
    // The near field holds only the blurred part of this pixel, and so does not cover its sharp part.
    float cover = share.x, sharpness = radius < 0.0 ? min(1.0 - cover, 1.0 - blur) : (1.0 - cover) * (1.0 - blur);
    out_light = min(near + sharpness * sharp + (1.0 - cover - sharpness) * behind, MAX_RADIANCE);
    // The MSAA samples lack the blur, so the tonemap pass uses them only where the pixel is fully in focus.
    out_sharpness = smoothstep(0.95, 1.0, sharpness);
}
