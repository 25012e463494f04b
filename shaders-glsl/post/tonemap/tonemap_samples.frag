#version 460
// Tonemaps each MSAA sample and then resolves them, so that an edge stays smooth however bright it is.

#include "develop.glsl"

layout(set = 1, binding = 3) uniform sampler2DMS samples;
// This is the weight of the samples. The rest of the pixel is blurred by DoF, and comes from `light`.
layout(set = 1, binding = 4) uniform sampler2D sharpness;

vec4 develop_samples(ivec2 texel, Lens lens) {
    vec4 a = texelFetch(samples, texel, 0), b = texelFetch(samples, texel, 1);
    vec4 c = texelFetch(samples, texel, 2), d = texelFetch(samples, texel, 3);
    vec4 color = develop(a, lens);
    if (a != b || a != c || a != d) color = 0.25 * (color + develop(b, lens) + develop(c, lens) + develop(d, lens));
    return color;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Lens lens = lens_here();
    vec4 color = vec4(0.0);
    for (uint i = 0; i < SCALE * SCALE; i++) color += develop_samples(pixel * int(SCALE) + ivec2(i % SCALE, i / SCALE), lens);
    color /= float(SCALE * SCALE);
    if (IS_DEFOCUSED) color = mix(develop(texelFetch(light, pixel, 0), lens), color, texelFetch(sharpness, pixel, 0).r);
    write_pixel(color);
}
