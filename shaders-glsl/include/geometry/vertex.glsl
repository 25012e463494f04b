// The vertex attributes and the camera-relative model transform, which every pass that draws meshes shares.
#ifndef ASHLAR_VERTEX
#define ASHLAR_VERTEX

#include "billboard.glsl"
#include <frame.glsl>

layout(location = 0) in uint in_instance;
layout(location = 1) in vec3 in_position;
layout(location = 2) in vec3 in_normal;
layout(location = 3) in vec4 in_tangent;
layout(location = 4) in vec2 in_uv0;
layout(location = 5) in vec2 in_uv1;
layout(location = 6) in vec4 in_color;

// An instance's camera-relative transform.
struct RelativeTransform {
    // A vector is multiplied from the left.
    mat3 rows;
    vec3 origin;
};

RelativeTransform relative_transform(InstanceData instance) {
    vec3 high = vec3(instance.rows[0].w, instance.rows[1].w, instance.rows[2].w);
    mat3 rows = mat3(instance.rows[0].xyz, instance.rows[1].xyz, instance.rows[2].xyz);
    vec3 origin = offset_from_eye(high, instance.translation_low);
    return RelativeTransform(billboard_rows(rows, origin), origin);
}

// It is written for triangles too, since Mesa 22's driver for AMD crashes on a write that a constant removes.
void set_point_size(bool is_points, uint material) {
    gl_PointSize = is_points ? point_size(material) : 1.0;
}

vec3 vertex_offset(RelativeTransform transform) {
    return in_position * transform.rows + transform.origin;
}

#endif
