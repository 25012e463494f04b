#version 460

#define VARYING out
#include <common.glsl>
#include <lighting/lighting.glsl>
#include <geometry/wide_lines.glsl>
#include "variant.glsl"
#include "style.glsl"
#include "varyings.glsl"
#include "classic.glsl"

// Done here, since some drivers skip buffer reads for the fragments that only give derivatives.
void transform_uv(uint map, uint material) {
    if (!is_transformed(map)) return;
    vec4 rows[2] = materials[material].uv_transforms[map >> 3];
    vec2 uv = vec3(plain_uv(map, vec4(in_uv0, in_uv1)), 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
    if ((map & 8) == 0) v_transformed_uvs[map >> 4].xy = uv;
    else v_transformed_uvs[map >> 4].zw = uv;
}

// Sets the tangent, and returns the normal.
vec3 place_directions(Placement placement) {
    vec3 x = placement.rows[0], y = placement.rows[1], z = placement.rows[2];
    // Directions do not care about size, and products of a very large or small one overflow.
    float shrink = 1.0 / max(max_component(abs(x) + abs(y) + abs(z)), 1e-30);
    x *= shrink, y *= shrink, z *= shrink;
    // The cofactors are the inverse transpose times the determinant, and exist for any scale.
    mat3 cofactors = mat3(cross(y, z), cross(z, x), cross(x, y));
    float handedness = dot(x, cofactors[0]) < 0.0 ? -1.0 : 1.0;
    if (HAS_TANGENTS) v_tangent = vec4(unit(in_tangent.xyz * mat3(x, y, z)), in_tangent.w * handedness);
    return unit(in_normal * cofactors) * handedness;
}

void light_vertex(vec3 offset, vec3 normal, float shininess) {
    vec3 to_eye = direction_to_eye(offset);
    if (IS_DOUBLE_SIDED && dot(normal, to_eye) < 0.0) normal = -normal;
    ClassicSurface white = ClassicSurface(vec3(1.0), normal, to_eye, shininess, 1.0, 0.0);
    ClassicLight light = classic_light(white, vertex_receiver_at(offset, normal, 1.0));
    v_diffuse = light.diffuse;
    v_highlight = light.highlight;
}

// The metres that the picture spans from bottom to top at `offset`.
float picture_height(vec3 offset) {
    mat4 rows = transpose(view.clip_from_offset);
    return 2.0 * abs(dot(rows[3], vec4(offset, 1.0))) / length(rows[1].xyz);
}

void main() {
    InstanceData instance = instances[in_instance];
    Placement placement = placement_of(instance);
    vec3 offset = vertex_offset(placement);
    if (HAS_NORMALS) {
        vec3 normal = place_directions(placement);
        v_normal = normal;
        if (SHADING == GOURAUD) light_vertex(offset, normal, materials[instance.material].shininess);
        if (IS_OUTLINE) offset += normal * (materials[instance.material].outline_width * picture_height(offset));
    }
    v_material = instance.material;
    gl_Position = widened_position(offset, placement, instance.material);
    v_offset = offset;
    set_point_size(IS_POINTS, instance.material);

    if (NEEDS_SCALE) v_scale = length(unit(HAS_NORMALS ? in_normal : vec3(1.0)) * placement.rows);
    if (HAS_COLORS) v_color = in_color;
    if (HAS_UV0 || HAS_UV1) v_uvs = vec4(in_uv0, in_uv1);
    transform_uv(BASE_COLOR_MAP, instance.material);
    transform_uv(METALLIC_ROUGHNESS_MAP, instance.material);
    transform_uv(NORMAL_MAP, instance.material);
    transform_uv(OCCLUSION_MAP, instance.material);
    transform_uv(EMISSIVE_MAP, instance.material);
    transform_uv(SPECULAR_MAP, instance.material);
    transform_uv(SPECULAR_COLOR_MAP, instance.material);
    transform_uv(GLOSSINESS_MAP, instance.material);
    transform_uv(CLEARCOAT_MAP, instance.material);
    transform_uv(CLEARCOAT_ROUGHNESS_MAP, instance.material);
    transform_uv(CLEARCOAT_NORMAL_MAP, instance.material);
    transform_uv(SHEEN_COLOR_MAP, instance.material);
    transform_uv(SHEEN_ROUGHNESS_MAP, instance.material);
    transform_uv(IRIDESCENCE_MAP, instance.material);
    transform_uv(IRIDESCENCE_THICKNESS_MAP, instance.material);
    transform_uv(ANISOTROPY_MAP, instance.material);
    transform_uv(TRANSMISSION_MAP, instance.material);
    transform_uv(THICKNESS_MAP, instance.material);
    transform_uv(DIFFUSE_TRANSMISSION_MAP, instance.material);
    transform_uv(DIFFUSE_TRANSMISSION_COLOR_MAP, instance.material);
    transform_uv(HEIGHT_MAP, instance.material);
}
