// Set 2: the material's textures.
#ifndef ASHLAR_TEXTURES
#define ASHLAR_TEXTURES

#include "frame.glsl"

layout(set = 2, binding = 0) uniform sampler2D material_textures[TEXTURE_UNITS];

// Moves every other pixel's coordinates by a few units in the last place. Where they are the same
// all over a triangle, some drivers' anisotropic filters would divide zero by zero.
vec2 never_constant(vec2 uv) {
    return uv + vec2(ivec2(gl_FragCoord.xy) & 1) * (abs(uv) * exp2(-21.0) + exp2(-24.0));
}

#endif
