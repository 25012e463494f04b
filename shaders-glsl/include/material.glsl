// A material of your own. Include this in a fragment shader, and define:
//
//     void surface(Fragment at, inout Look look)
//
// `look` arrives filled in from the material's own factors and maps. What you leave in it is lit,
// shadowed and fogged like any other surface. Its alpha and normal also count in the prepass, in
// picking and in shadow maps, where the eye is the light.
#ifndef ASHLAR_MATERIAL
#define ASHLAR_MATERIAL

// Where the surface is being shaded. Directions are the world's, and of unit length.
struct Fragment {
    // This is in world space. Far from the origin, `offset` from the eye is more precise.
    vec3 position;
    vec3 offset;
    vec3 to_eye;
    // This is the mesh's own normal, on the visible side.
    vec3 normal;
    // These are zero where the mesh has no UVs.
    vec2 uv0;
    vec2 uv1;
};

struct Look {
    // The colour is linear. Alpha counts as the material's alpha mode says.
    vec4 base_color;
    vec3 emissive;
    vec3 normal;
    float metallic;
    float roughness;
    float occlusion;
};

void surface(Fragment at, inout Look look);

#define ASHLAR_CUSTOM_SURFACE
#define HAS_PREPASS_OUTPUTS
// A user's own compiler does not define this macro.
#ifndef FRAGMENT_STAGE
#define FRAGMENT_STAGE
#endif
#include "../geometry/surface/fragment_stage.glsl"

// Returns one of `Material::parameters`.
vec4 parameter(uint index) { return MATERIAL.parameters[index]; }

// These sample `MapSlot::CustomColor` and `MapSlot::CustomData`, and return white for an empty slot.
vec4 custom_color(vec2 uv) { return CUSTOM_COLOR_MAP == 0 ? vec4(1.0) : texture(material_textures[UNIT_OF(CUSTOM_COLOR_MAP)], never_constant(uv)); }
vec4 custom_data(vec2 uv) { return CUSTOM_DATA_MAP == 0 ? vec4(1.0) : texture(material_textures[UNIT_OF(CUSTOM_DATA_MAP)], never_constant(uv)); }

#endif
