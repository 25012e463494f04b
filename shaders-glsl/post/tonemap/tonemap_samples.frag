#version 460
// Tonemaps each MSAA sample and then resolves them, so that an edge stays smooth however bright it is.

#include "tonemap.glsl"

layout(set = 1, binding = 3) uniform sampler2DMS samples;
// This is the weight of the samples. The rest of the pixel is blurred by DoF, and comes from `light`.
layout(set = 1, binding = 4) uniform sampler2D sharpness;

vec4 tonemap_samples(ivec2 texel, BloomAndGain effects) {
    vec4 a = texelFetch(samples, texel, 0), b = texelFetch(samples, texel, 1);
    vec4 c = texelFetch(samples, texel, 2), d = texelFetch(samples, texel, 3);
    vec4 color = tonemap(a, effects);
    if (a != b || a != c || a != d) color = 0.25 * (color + tonemap(b, effects) + tonemap(c, effects) + tonemap(d, effects));
    return color;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    BloomAndGain effects = read_bloom_and_gain();
    vec4 color = vec4(0.0);
    for (uint i = 0; i < SCALE * SCALE; i++) color += tonemap_samples(pixel * int(SCALE) + ivec2(i % SCALE, i / SCALE), effects);
    color /= float(SCALE * SCALE);
    if (HAS_DOF) color = mix(tonemap(texelFetch(light, pixel, 0), effects), color, texelFetch(sharpness, pixel, 0).r);
    write_pixel(color);
}
