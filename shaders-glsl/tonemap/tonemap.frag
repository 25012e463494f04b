#version 460

#include "display.glsl"

layout(set = 1, binding = 0) uniform sampler2D light;

void main() {
    write_pixel(compress(texelFetch(light, ivec2(gl_FragCoord.xy), 0)));
}
