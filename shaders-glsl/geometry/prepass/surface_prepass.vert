#version 460
// The prepass's vertex shader. For motion vectors, it also finds each vertex's clip position in the last frame.

#include "../surface/vertex_stage.glsl"

// An instance's `motion` says what has changed since the view's last frame.
const uint STATIC = 0, RIGID = 1, DEFORMED = 2;

struct InstanceMotion {
    uint motion;
    // For a deformed mesh, this plus the vertex index is the index into `previous_positions`. It may wrap.
    uint vertex_bias;
};

// The lower bindings are the forward pass's, which a custom material's module declares too.
layout(set = 1, binding = 20) uniform MotionUniforms { mat4 previous_clip_from_offset; } camera;
// This is indexed like the draw list, not like the instance table.
layout(set = 1, binding = 21) readonly buffer InstanceMotions { InstanceMotion motions[]; };
layout(set = 1, binding = 22) readonly buffer PreviousInstances { InstanceData previous_instances[]; };
layout(set = 1, binding = 23) readonly buffer PreviousPositions { float previous_positions[]; };

vec3 previous_offset(InstanceMotion entry) {
    vec3 position = in_position;
    if (entry.motion == DEFORMED) {
        uint first = 3 * (entry.vertex_bias + gl_VertexIndex);
        position = vec3(previous_positions[first], previous_positions[first + 1], previous_positions[first + 2]);
    }
    RelativeTransform previous = relative_transform(previous_instances[in_instance]);
    return position * previous.rows + previous.origin;
}

vec3 previous_clip(vec3 offset) {
    vec4 clip = camera.previous_clip_from_offset * vec4(offset, 1.0);
    return vec3(clip.xy, by_projection(clip.w, clip.z));
}

void main() {
    InstanceData instance = instances[in_instance];
    RelativeTransform transform = relative_transform(instance);
    vec3 offset = vertex_offset(transform);
    if (HAS_NORMALS) v_normal = transform_tangent_frame(transform);
    emit_vertex(IS_SHADOW ? biased_from_light(offset) : offset, transform, instance.material);
    if (!WRITES_MOTION) return;

    InstanceMotion entry = motions[gl_InstanceIndex];
    v_previous_clip = v_static_clip = previous_clip(offset);
    if (entry.motion != STATIC) v_previous_clip = previous_clip(previous_offset(entry));
    // A static blended surface must keep the motion of what is behind it, so it is clipped away.
    else if (IS_BLENDED) gl_Position = vec4(0.0, 0.0, -1.0, 1.0);
}
