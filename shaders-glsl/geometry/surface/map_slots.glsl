// A constant for each `MapSlot`, which the build matches by name. It is 0 where there is no map.
// `variant.glsl` says what its other values mean to the rasteriser, and `path_tracing/surface_hit.glsl` to rays.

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
