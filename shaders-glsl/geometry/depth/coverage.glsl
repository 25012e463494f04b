// The specialisation constants of the alpha test, for the passes that do not evaluate a whole material.

layout(constant_id = 0) const bool IS_SHADOW = false;
layout(constant_id = 1) const bool IS_POINTS = false;
layout(constant_id = 2) const bool IS_MASKED = false;
layout(constant_id = 3) const bool IS_BLENDED = false;
layout(constant_id = 4) const bool IS_TRANSMISSIVE = false;
layout(constant_id = 5) const bool HAS_COLORS = false;
// A blended fragment with less alpha than this is discarded.
layout(constant_id = 11) const float MIN_ALPHA = 0.0;
// The rest describe the base colour map.
layout(constant_id = 6) const bool HAS_TEXTURE = false;
layout(constant_id = 7) const uint TEXTURE_UNIT = 0;
layout(constant_id = 8) const bool HAS_UVS = false;
layout(constant_id = 9) const bool USES_UV1 = false;
layout(constant_id = 10) const bool TRANSFORMS_UVS = false;
