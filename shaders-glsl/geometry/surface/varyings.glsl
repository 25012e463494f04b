// What the vertex shader hands to the fragment shader. `VARYING` is `out` in one and `in` in the other.

layout(location = 0) VARYING vec3 v_offset;
layout(location = 1) flat VARYING uint v_material;
layout(location = 2) VARYING vec3 v_normal;
layout(location = 3) VARYING vec4 v_tangent;
layout(location = 4) VARYING vec4 v_uvs;
layout(location = 5) VARYING vec4 v_color;
// The metres in one of the mesh's own units, along the normal.
layout(location = 6) VARYING float v_scale;
// Gouraud's light.
layout(location = 7) VARYING vec3 v_diffuse;
layout(location = 8) VARYING vec3 v_highlight;
// Two texture units share each element.
layout(location = 9) VARYING vec4 v_transformed_uvs[(TEXTURE_UNITS + 1) / 2];
