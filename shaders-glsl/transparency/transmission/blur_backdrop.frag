#version 460
// Makes the next mip of the transmission backdrop. Four bilinear taps give a 1 3 3 1 kernel, which tends to
// a Gaussian.

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D nearness;

layout(location = 0) out vec4 out_light;
layout(location = 1) out float out_nearness;

void main() {
    vec2 texel = 1.0 / vec2(max(textureSize(light, 0) / 2, 1));
    vec2 uv = gl_FragCoord.xy * texel, reach = 0.375 * texel, other = vec2(reach.x, -reach.y);
    out_light = 0.25 * (textureLod(light, uv - reach, 0.0) + textureLod(light, uv + reach, 0.0)
        + textureLod(light, uv - other, 0.0) + textureLod(light, uv + other, 0.0));
    out_nearness = textureLod(nearness, uv, 0.0).r;
}
