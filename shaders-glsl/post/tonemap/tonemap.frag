#version 460

#include "develop.glsl"

void main() {
    write_pixel(develop(texelFetch(light, ivec2(gl_FragCoord.xy), 0), lens_here()));
}
