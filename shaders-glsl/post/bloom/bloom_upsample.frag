#version 460
// Bloom's upsample: enlarges the coarser levels with a tent filter, and blends them with this level.

layout(set = 1, binding = 0) uniform sampler2D level;
layout(set = 1, binding = 1) uniform sampler2D coarser;
layout(push_constant) uniform BloomUpsamplePush {
    vec2 pixel_size;
    float coarser_fraction;
    float strength;
} push;
layout(location = 0) out vec4 out_bloom;

vec3 tap(float x, float y) {
    return textureLod(coarser, (gl_FragCoord.xy + vec2(x, y)) * push.pixel_size, 0.0).rgb;
}

void main() {
    vec3 wide = 0.25 * (tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0));
    vec3 narrow = texelFetch(level, ivec2(gl_FragCoord.xy), 0).rgb;
    out_bloom = vec4(mix(narrow, wide, push.coarser_fraction), 1.0) * push.strength;
}
