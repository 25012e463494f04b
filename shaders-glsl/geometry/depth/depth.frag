#version 460
// The fragment shader of depth-only draws: the alpha test, and dithered transparency in shadow maps.

#include <geometry/shadow_caster.glsl>
#include "alpha.glsl"

void main() {
    float alpha = read_alpha();
    if (is_cut_out(alpha) || (IS_BLENDED && alpha < MIN_ALPHA)) discard;
    if (IS_SHADOW && (IS_BLENDED || IS_TRANSMISSIVE) && is_dithered_out(opacity_of(alpha), uvec2(gl_FragCoord.xy))) discard;
}
