#version 460

#include "alpha.glsl"

void main() {
    float alpha = read_alpha();
    if (is_cut_out(alpha)) discard;
    // The shadow filter weighs the pattern's sixteen texels alike, so it averages to an even shade.
    if ((IS_BLENDED || IS_GLASS) && opacity_of(alpha) < bayer(uvec2(gl_FragCoord.xy))) discard;
}
