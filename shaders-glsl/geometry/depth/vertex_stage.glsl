// The vertex shader of the passes that need only a surface's position and its alpha.

#include <geometry/shadow_caster.glsl>
#include <geometry/wide_lines.glsl>
#include "coverage.glsl"

layout(location = 0) out vec2 out_uv;
layout(location = 1) out float out_alpha;
layout(location = 2) flat out float out_cutoff;
#ifndef IGNORES_TRANSMISSION
layout(location = 3) flat out float out_opacity;
#endif
layout(location = 4) out vec3 out_offset;

void main() {
    InstanceData instance = instances[in_instance];
    RelativeTransform transform = relative_transform(instance);
    vec3 offset = vertex_offset(transform);
#ifdef DEPTH_BIAS
    offset -= DEPTH_BIAS * by_projection(offset, view.forward);
#endif
    if (IS_SHADOW) offset = biased_from_light(offset);
    gl_Position = widened_position(offset, transform, instance.material);
    out_offset = offset;
    set_point_size(IS_POINTS, instance.material);
#ifndef IGNORES_TRANSMISSION
    if (IS_TRANSMISSIVE) out_opacity = transmissive_opacity(materials[instance.material]);
#endif
    if (!IS_MASKED && !IS_BLENDED) return;

    out_alpha = materials[instance.material].base_color.a * (HAS_COLORS ? in_color.a : 1.0);
    out_cutoff = materials[instance.material].alpha_cutoff;
    out_uv = !HAS_UVS ? vec2(0.0) : USES_UV1 ? in_uv1 : in_uv0;
    if (TRANSFORMS_UVS) {
        vec4 rows[2] = materials[instance.material].uv_transforms[TEXTURE_UNIT];
        out_uv = vec3(out_uv, 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
    }
}
