#version 460
// Averages a pixel's four samples after the curve, so that an edge stays smooth however bright it is.

#include "display.glsl"

layout(set = 1, binding = 0) uniform sampler2DMS light;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 a = texelFetch(light, pixel, 0), b = texelFetch(light, pixel, 1);
    vec4 c = texelFetch(light, pixel, 2), d = texelFetch(light, pixel, 3);
    vec4 color = compress(a);
    if (a != b || a != c || a != d) color = 0.25 * (color + compress(b) + compress(c) + compress(d));
    write_pixel(color);
}
