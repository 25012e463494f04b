// What decides whether a surface is there at all. See `surface/variant.glsl` for a map's code.

layout(constant_id = 0) const bool IS_SHADOW = false;
layout(constant_id = 1) const bool IS_POINTS = false;
layout(constant_id = 2) const bool IS_MASKED = false;
layout(constant_id = 3) const bool IS_BLENDED = false;
layout(constant_id = 4) const bool HAS_COLORS = false;
layout(constant_id = 5) const bool HAS_UVS = false;
layout(constant_id = 6) const uint BASE_COLOR_MAP = 0;
layout(constant_id = 7) const bool IS_GLASS = false;
