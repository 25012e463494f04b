// The vertex code that the forward pass and the prepass share.
#define VARYING out

#include <common.glsl>
#include <geometry/shadow_caster.glsl>
#include <geometry/wide_lines.glsl>
#include "variant.glsl"
#include "shading_constants.glsl"
#include "varyings.glsl"

// UVs are transformed here, since some drivers skip buffer reads in helper invocations.
void transform_uvs(uint material) {
    [[unroll]] for (uint unit = 0; unit < TEXTURE_UNITS; unit++) {
        if (is_transformed(unit)) {
            vec4 rows[2] = materials[material].uv_transforms[unit];
            vec2 uv = vec3(untransformed_uv(unit, vec4(in_uv0, in_uv1)), 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
            if (unit % 2 == 0) v_transformed_uvs[unit / 2].xy = uv;
            else v_transformed_uvs[unit / 2].zw = uv;
        }
    }
}

// Sets the tangent, and returns the normal.
vec3 transform_tangent_frame(RelativeTransform transform) {
    vec3 x = transform.rows[0], y = transform.rows[1], z = transform.rows[2];
    // The matrix is normalised, since products of a very large or small scale overflow, and directions ignore it.
    float shrink = 1.0 / max(max_component(abs(x) + abs(y) + abs(z)), 1e-30);
    x *= shrink, y *= shrink, z *= shrink;
    // The cofactors are the inverse transpose times the determinant, and exist for any scale.
    mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
    float handedness = dot(x, cofactors[0]) < 0.0 ? -1.0 : 1.0;
    if (HAS_TANGENTS) v_tangent = vec4(unit(in_tangent.xyz * mat3(x, y, z)), in_tangent.w * handedness);
    return unit(in_normal * cofactors) * handedness;
}

// Writes the position, and all varyings but the tangent frame and the shared pair.
void emit_vertex(vec3 offset, RelativeTransform transform, uint material) {
    v_indices = uvec2(material, in_instance);
    gl_Position = widened_position(offset, transform, material);
    v_offset = offset;
    set_point_size(IS_POINTS, material);
    if (NEEDS_SCALE) v_scale = length(unit(HAS_NORMALS ? in_normal : vec3(1.0)) * transform.rows);
    if (HAS_COLORS) v_color = in_color;
    if (HAS_UV0 || HAS_UV1) v_uvs = vec4(in_uv0, in_uv1);
    transform_uvs(material);
}
