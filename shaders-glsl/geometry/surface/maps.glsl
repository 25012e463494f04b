// Reading a map at this fragment.

#include <textures.glsl>

#define MATERIAL materials[v_material]

// How many pixels away parallax has moved the point that maps are read at. In these terms it holds
// for every set of coordinates and every transform.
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
    // The shift jumps at cliffs, and must not choose the mipmap level.
    return textureGrad(image, uv + mat2(dFdx(uv), dFdy(uv)) * parallax_shift, dFdx(varied), dFdy(varied));
}

// A macro keeps the index a constant expression, which is all that some devices allow.
#define READ_MAP(map) (map == 0 ? vec4(1.0) : read_texture(material_textures[UNIT_OF(map)], map_uv(map)))
