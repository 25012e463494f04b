#version 460
// Bloom's upsample: enlarges the coarser levels with a tent filter, and blends them with this level.

layout(set = 1, binding = 0) uniform sampler2D level;
layout(set = 1, binding = 1) uniform sampler2D coarser;
layout(push_constant) uniform BloomSpreadPush {
    vec2 pixel_size;
    float coarser_share;
    float strength;
} push;
layout(location = 0) out vec4 out_glow;

vec3 at(float x, float y) {
    return textureLod(coarser, (gl_FragCoord.xy + vec2(x, y)) * push.pixel_size, 0.0).rgb;
}

void main() {
    vec3 wide = 0.25 * (at(-1.0, -1.0) + at(1.0, -1.0) + at(-1.0, 1.0) + at(1.0, 1.0));
    vec3 narrow = texelFetch(level, ivec2(gl_FragCoord.xy), 0).rgb;
    out_glow = vec4(mix(narrow, wide, push.coarser_share), 1.0) * push.strength;
}
