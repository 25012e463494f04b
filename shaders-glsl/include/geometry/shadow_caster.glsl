// Shadow casting: the caster's depth bias, and dithered shadows for transparent surfaces.
#ifndef ASHLAR_SHADOW_CASTER
#define ASHLAR_SHADOW_CASTER

#include <common.glsl>
#include <frame.glsl>

// Pushes a vertex from the light by a few ULPs. A floor that is kilometres wide is rounded by more
// than a texel of a map that is metres wide, and would shadow itself.
vec3 biased_from_light(vec3 offset) {
    return offset - direction_to_eye(offset) * (5e-7 * length(offset));
}

// Returns the share of light that a transmissive material stops, by Fresnel reflection and absorption.
float transmissive_opacity(MaterialData glass) {
    float kept = luminance(glass.base_color.rgb * exp2(-glass.absorption * glass.thickness));
    float past_both_faces = square(1.0 - saturate(glass.reflectance.g) * glass.specular);
    return 1.0 - glass.transmission * (1.0 - glass.metallic) * past_both_faces * kept;
}

// Screen-door transparency. PCF weighs the sixteen texels of the Bayer pattern alike, so they average to an even shade.
bool is_dithered_out(float opacity, uvec2 texel) { return opacity < bayer(texel); }

#endif
