// What the mesh and the material have. A pipeline keeps only the code for that.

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
// Otherwise it reflects as most dielectrics do, and reads no factor for that.
layout(constant_id = 26) const bool HAS_OWN_SPECULAR = false;

// 0 for no map. Otherwise bit 0 is set, bit 1 picks the second UV set, bit 2 asks for the UV
// transform, and the rest is the texture unit.
layout(constant_id = 30) const uint BASE_COLOR_MAP = 0;
layout(constant_id = 31) const uint METALLIC_ROUGHNESS_MAP = 0;
layout(constant_id = 32) const uint NORMAL_MAP = 0;
layout(constant_id = 33) const uint OCCLUSION_MAP = 0;
layout(constant_id = 34) const uint EMISSIVE_MAP = 0;
layout(constant_id = 35) const uint SPECULAR_MAP = 0;
layout(constant_id = 36) const uint SPECULAR_COLOR_MAP = 0;
layout(constant_id = 37) const uint GLOSSINESS_MAP = 0;
layout(constant_id = 38) const uint CLEARCOAT_MAP = 0;
layout(constant_id = 39) const uint CLEARCOAT_ROUGHNESS_MAP = 0;
layout(constant_id = 40) const uint CLEARCOAT_NORMAL_MAP = 0;
layout(constant_id = 41) const uint SHEEN_COLOR_MAP = 0;
layout(constant_id = 42) const uint SHEEN_ROUGHNESS_MAP = 0;
layout(constant_id = 43) const uint IRIDESCENCE_MAP = 0;
layout(constant_id = 44) const uint IRIDESCENCE_THICKNESS_MAP = 0;
layout(constant_id = 45) const uint ANISOTROPY_MAP = 0;
layout(constant_id = 46) const uint TRANSMISSION_MAP = 0;
layout(constant_id = 47) const uint THICKNESS_MAP = 0;
layout(constant_id = 48) const uint DIFFUSE_TRANSMISSION_MAP = 0;
layout(constant_id = 49) const uint DIFFUSE_TRANSMISSION_COLOR_MAP = 0;
layout(constant_id = 50) const uint HEIGHT_MAP = 0;
layout(constant_id = 51) const uint CUSTOM_COLOR_MAP = 0;
layout(constant_id = 52) const uint CUSTOM_DATA_MAP = 0;

bool is_transformed(uint map) { return (map & 4) != 0; }

// The map's own set of the two in `uvs`. A set that the mesh lacks is all zeros.
vec2 plain_uv(uint map, vec4 uvs) {
    return (map & 2) == 0 ? (HAS_UV0 ? uvs.xy : vec2(0.0)) : (HAS_UV1 ? uvs.zw : vec2(0.0));
}
