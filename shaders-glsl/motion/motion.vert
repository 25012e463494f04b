#version 460

#include <vertex.glsl>

layout(constant_id = 0) const bool IS_POINTS = false;

// Where each instance of the draw list was in the frame before.
layout(set = 1, binding = 0) readonly buffer EarlierObjects { ObjectData earlier_objects[]; };
layout(push_constant) uniform MotionPush { mat4 earlier_clip_from_offset; } push;

// In the frame before: where this point was, and where it would have been had it stood still.
layout(location = 0) out vec4 out_moved;
layout(location = 1) out vec4 out_unmoved;

void main() {
    vec3 offset = vertex_offset(placement_of(objects[in_object]));
    gl_Position = view.clip_from_offset * vec4(offset, 1.0);
    if (IS_POINTS) gl_PointSize = point_size(objects[in_object].material);

    Placement earlier = placement_of(earlier_objects[gl_InstanceIndex]);
    out_moved = push.earlier_clip_from_offset * vec4(vertex_offset(earlier), 1.0);
    out_unmoved = push.earlier_clip_from_offset * vec4(offset, 1.0);
}
