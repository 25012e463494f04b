// The ubershader's push constants, and its specialisation constants for the shading model, the view and the pass.

#include <lighting/fog.glsl>

const uint PHYSICAL = 0, UNLIT = 1, FLAT = 2, GOURAUD = 3, PHONG = 4, BLINN_PHONG = 5, TOON = 6, MIRROR = 7, REFRACTIVE = 8;

layout(constant_id = 71) const uint SHADING = PHYSICAL;
// This draws an inverted hull in the outline's colour.
layout(constant_id = 72) const bool IS_OUTLINE = false;
layout(constant_id = 73) const bool HAS_DISPERSION = false;
layout(constant_id = 74) const bool USES_POM = false;
layout(constant_id = 75) const bool ALPHA_TO_COVERAGE = false;
layout(constant_id = 76) const bool HAS_SPECULAR_AA = false;
layout(constant_id = 77) const bool IS_OIT = false;

// A custom material is one module, so it learns from these that it runs in the prepass or in a shadow map.
layout(constant_id = 80) const bool IS_PREPASS = false;
layout(constant_id = 81) const bool IS_SHADOW = false;
layout(constant_id = 82) const bool WRITES_MOTION = false;
// In the prepass, a blended fragment with less alpha than this is discarded.
layout(constant_id = 83) const float MIN_ALPHA = 0.0;

layout(push_constant) uniform SurfacePush {
    FogData fog;
    // These are the size and the capacity of the per-pixel OIT lists.
    uvec2 size;
    uint list_capacity;
} push;
