#version 460

#include <geometry/vertex.glsl>

layout(constant_id = 0) const bool IS_POINTS = false;

// Where a mesh's vertices begin now and in `earlier_positions`, which has only those that deform.
struct EarlierObject {
    uint first_vertex;
    uint first_place;
};
const uint UNCHANGED = 0xFFFFFFFFu;

layout(set = 1, binding = 0) readonly buffer EarlierInstances { EarlierObject earlier_meshes[]; };
layout(set = 1, binding = 2) readonly buffer EarlierObjects { InstanceData earlier_objects[]; };
layout(set = 1, binding = 3) readonly buffer EarlierPositions { float earlier_positions[]; };
layout(push_constant) uniform MotionPush { mat4 earlier_clip_from_offset; } push;

// In the frame before: where this point was, and where it would have been had it stood still.
layout(location = 0) out vec4 out_moved;
layout(location = 1) out vec4 out_unmoved;

vec3 earlier_position() {
    EarlierObject instance = earlier_meshes[gl_InstanceIndex];
    if (instance.first_place == UNCHANGED) return in_position;
    uint at = 3 * (instance.first_place + gl_VertexIndex - instance.first_vertex);
    return vec3(earlier_positions[at], earlier_positions[at + 1], earlier_positions[at + 2]);
}

void main() {
    vec3 offset = vertex_offset(placement_of(instances[in_instance]));
    gl_Position = view.clip_from_offset * vec4(offset, 1.0);
    set_point_size(IS_POINTS, instances[in_instance].material);

    Placement earlier = placement_of(earlier_objects[in_instance]);
    out_moved = push.earlier_clip_from_offset * vec4(earlier_position() * earlier.rows + earlier.origin, 1.0);
    out_unmoved = push.earlier_clip_from_offset * vec4(offset, 1.0);
}
