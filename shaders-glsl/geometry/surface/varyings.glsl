// The varyings of a surface. `VARYING` is `out` in the vertex shader and `in` in the fragment shader.

layout(location = 0) VARYING vec3 v_offset;
layout(location = 1) flat VARYING uvec2 v_indices;
#define v_material v_indices.x
#define v_instance v_indices.y
layout(location = 2) VARYING vec3 v_normal;
layout(location = 3) VARYING vec4 v_tangent;
layout(location = 4) VARYING vec4 v_uvs;
layout(location = 5) VARYING vec4 v_color;
// This is the scale from object space to metres, along the normal.
layout(location = 6) VARYING float v_scale;

// Gouraud shading and the prepass never meet in one pipeline, so they share two locations.
layout(location = 7) VARYING vec3 v_shared[2];
#define v_diffuse v_shared[0]
#define v_specular v_shared[1]
// These are the point's clip position in the last frame, and the one that it would have had if it
// had not moved itself. The third component is w in a perspective, and z in an orthographic view.
#define v_previous_clip v_shared[0]
#define v_static_clip v_shared[1]

// Two texture units share each element.
layout(location = 9) VARYING vec4 v_transformed_uvs[(TEXTURE_UNITS + 1) / 2];
