#version 460
// Tonemaps an image that has one sample per pixel.

#include "tonemap.glsl"

void main() {
    write_pixel(tonemap(texelFetch(light, ivec2(gl_FragCoord.xy), 0), read_bloom_and_gain()));
}
