// The alpha test and the opacity of a fragment, for the passes that do not evaluate a whole material.

#include <geometry/clipping.glsl>
#include <common.glsl>
#include <textures.glsl>
#include "coverage.glsl"

layout(location = 0) in vec2 in_uv;
layout(location = 1) in float in_alpha;
layout(location = 2) flat in float in_cutoff;
// This is the fraction of light that a transmissive material blocks.
layout(location = 3) flat in float in_opacity;
layout(location = 4) in vec3 in_offset;

float read_alpha() {
    if (!IS_MASKED && !IS_BLENDED) return 1.0;
    return in_alpha * (HAS_TEXTURE ? texture(material_textures[TEXTURE_UNIT], never_constant(in_uv)).a : 1.0);
}

bool is_cut_out(float alpha) {
    return (IS_MASKED && alpha < in_cutoff) || is_clipped_away(in_offset);
}

// Returns the fraction of light that the surface blocks.
float opacity_of(float alpha) {
    return (IS_BLENDED ? saturate(alpha) : 1.0) * (IS_TRANSMISSIVE ? in_opacity : 1.0);
}
