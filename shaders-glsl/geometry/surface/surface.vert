#version 460
// The forward pass's vertex shader. It also does Gouraud lighting, and extrudes the inverted hulls of outlines.

#include <lighting/lighting.glsl>
#include "vertex_stage.glsl"
#include "classic.glsl"

void light_vertex(vec3 offset, vec3 normal, float shininess) {
    vec3 to_eye = direction_to_eye(offset);
    if (IS_DOUBLE_SIDED && dot(normal, to_eye) < 0.0) normal = -normal;
    ClassicSurface white = ClassicSurface(vec3(1.0), normal, to_eye, shininess, 1.0, 0.0);
    ClassicLight light = classic_light(white, vertex_receiver_at(offset, normal, 1.0));
    v_diffuse = light.diffuse;
    v_specular = light.specular;
}

// Returns the height of the frustum at `offset`, in metres.
float frustum_height(vec3 offset) {
    mat4 rows = transpose(view.clip_from_offset);
    return 2.0 * abs(dot(rows[3], vec4(offset, 1.0))) / length(rows[1].xyz);
}

void main() {
    InstanceData instance = instances[in_instance];
    RelativeTransform transform = relative_transform(instance);
    vec3 offset = vertex_offset(transform);
    if (HAS_NORMALS) {
        vec3 normal = transform_tangent_frame(transform);
        v_normal = normal;
        if (SHADING == GOURAUD) light_vertex(offset, normal, materials[instance.material].shininess);
        if (IS_OUTLINE) offset += normal * (materials[instance.material].outline_width * frustum_height(offset));
    }
    emit_vertex(offset, transform, instance.material);
}
