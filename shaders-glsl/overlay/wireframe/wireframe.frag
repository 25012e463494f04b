#version 460
// Draws the wireframe overlay in one colour, with the material's alpha test.

#include "../../geometry/depth/alpha.glsl"
#include "edges.glsl"

layout(location = 0) out vec4 out_light;

void main() {
    if (is_cut_out(read_alpha())) discard;
    out_light = wireframe.color;
}
