#version 460

#include <common.glsl>
#include <vertex.glsl>
#include "variant.glsl"

layout(location = 0) out vec3 out_offset;
layout(location = 1) flat out uint out_material;
layout(location = 2) out vec3 out_normal;
layout(location = 3) out vec4 out_tangent;
layout(location = 4) out vec4 out_uvs;
layout(location = 5) out vec4 out_color;
layout(location = 6) out vec2 out_transformed_uvs[TEXTURE_UNITS];

// Done here, since some drivers skip buffer reads for the fragments that only give derivatives.
void transform_uv(uint map, uint material) {
    if (!is_transformed(map)) return;
    vec4 rows[2] = materials[material].uv_transforms[map >> 3];
    out_transformed_uvs[map >> 3] = vec3(plain_uv(map, vec4(in_uv0, in_uv1)), 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
}

void main() {
    ObjectData object = objects[in_object];
    Placement placement = placement_of(object);
    out_offset = vertex_offset(placement);
    out_material = object.material;
    gl_Position = view.clip_from_offset * vec4(out_offset, 1.0);
    if (IS_POINTS) gl_PointSize = view.point_size;

    if (HAS_NORMALS) {
        vec3 x = placement.rows[0], y = placement.rows[1], z = placement.rows[2];
        // Directions do not care about size, and products of a very large or small one overflow.
        float shrink = 1.0 / max(max_component(abs(x) + abs(y) + abs(z)), 1e-30);
        x *= shrink, y *= shrink, z *= shrink;
        // The cofactors are the inverse transpose times the determinant, and exist for any scale.
        mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
        float handedness = dot(x, cofactors[0]) < 0.0 ? -1.0 : 1.0;
        out_normal = unit(in_normal * cofactors) * handedness;
        if (HAS_TANGENTS) out_tangent = vec4(unit(in_tangent.xyz * mat3(x, y, z)), in_tangent.w * handedness);
    }
    if (HAS_COLORS) out_color = in_color;
    if (HAS_UV0 || HAS_UV1) out_uvs = vec4(in_uv0, in_uv1);
    transform_uv(BASE_COLOR_MAP, object.material);
    transform_uv(METALLIC_ROUGHNESS_MAP, object.material);
    transform_uv(NORMAL_MAP, object.material);
    transform_uv(OCCLUSION_MAP, object.material);
    transform_uv(EMISSIVE_MAP, object.material);
    transform_uv(SPECULAR_MAP, object.material);
    transform_uv(SPECULAR_COLOR_MAP, object.material);
}
