// Samples a material's textures at this fragment.

#include <textures.glsl>

#define MATERIAL materials[v_material]

// This is the parallax offset in screen pixels. In those units it holds for every UV set and UV transform.
vec2 parallax_shift = vec2(0.0);

vec2 map_uv(uint map) {
    uint unit = UNIT_OF(map);
    if (!has_map(map)) return uv_set(0, v_uvs);
    if (!is_transformed(unit)) return untransformed_uv(unit, v_uvs);
    return unit % 2 == 0 ? v_transformed_uvs[unit / 2].xy : v_transformed_uvs[unit / 2].zw;
}

vec4 read_texture(sampler2D image, vec2 uv) {
    vec2 varied = never_constant(uv);
    if (HEIGHT_MAP == 0) return texture(image, varied);
    // The offset is discontinuous, so the mip level comes from the derivatives of the original UVs.
    return textureGrad(image, uv + mat2(dFdx(uv), dFdy(uv)) * parallax_shift, dFdx(varied), dFdy(varied));
}

// A macro keeps the index a constant expression, which is all that some devices allow.
#define READ_MAP(map) (map == 0 ? vec4(1.0) : read_texture(material_textures[UNIT_OF(map)], map_uv(map)))
