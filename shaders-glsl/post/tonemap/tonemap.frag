#version 460
// Tonemaps an image that has one sample per pixel.

#include "develop.glsl"

void main() {
    write_pixel(develop(texelFetch(light, ivec2(gl_FragCoord.xy), 0), lens_here()));
}
