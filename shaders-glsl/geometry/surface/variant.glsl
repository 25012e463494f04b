// The specialisation constants of a mesh and its material. A pipeline keeps only the code that they turn on.

layout(constant_id = 10) const bool HAS_NORMALS = false;
layout(constant_id = 11) const bool HAS_TANGENTS = false;
layout(constant_id = 12) const bool HAS_UV0 = false;
layout(constant_id = 13) const bool HAS_UV1 = false;
layout(constant_id = 14) const bool HAS_COLORS = false;
layout(constant_id = 15) const bool IS_POINTS = false;

layout(constant_id = 20) const bool IS_LIT = true;
layout(constant_id = 21) const bool IS_MASKED = false;
layout(constant_id = 22) const bool IS_BLENDED = false;
layout(constant_id = 23) const bool IS_EMISSIVE = false;
layout(constant_id = 24) const bool IS_DOUBLE_SIDED = false;
layout(constant_id = 25) const bool NEEDS_SCALE = false;
// Without this, F0 is that of an IOR of 1.5, and no factor is read for it.
layout(constant_id = 26) const bool HAS_SPECULAR_FACTORS = false;

// These have a bit for each texture unit that has a UV transform, and for each that uses the second UV set.
layout(constant_id = 27) const uint TRANSFORMED_UNITS = 0;
layout(constant_id = 28) const uint UV1_UNITS = 0;

// Here a slot's constant is 1 plus its texture unit.
#include "map_slots.glsl"

// An empty slot gets unit 0, so that the index is valid where the read is compiled out.
#define UNIT_OF(map) ((map) - uint((map) != 0))

bool has_map(uint map) { return map != 0; }

bool is_transformed(uint unit) { return (TRANSFORMED_UNITS >> unit & 1) != 0; }

// Returns one of the two UV sets in `uvs`. A set that the mesh lacks is all zeros.
vec2 uv_set(uint set, vec4 uvs) {
    return set == 0 ? (HAS_UV0 ? uvs.xy : vec2(0.0)) : (HAS_UV1 ? uvs.zw : vec2(0.0));
}

vec2 untransformed_uv(uint unit, vec4 uvs) { return uv_set(UV1_UNITS >> unit & 1, uvs); }
