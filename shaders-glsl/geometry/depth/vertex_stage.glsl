// The vertex shader of the passes that need only a surface's place and its alpha.

#include <geometry/wide_lines.glsl>
#include "coverage.glsl"

layout(location = 0) out vec2 out_uv;
layout(location = 1) out float out_alpha;
layout(location = 2) flat out float out_cutoff;
#ifndef IGNORES_GLASS
layout(location = 3) flat out float out_opacity;
#endif
layout(location = 4) out vec3 out_offset;
#ifdef IDENTIFIES
layout(location = 5) flat out uint out_object;
#endif

// A few units in the last place of a float.
const float ROUNDING = 5e-7;

void main() {
    InstanceData instance = instances[in_instance];
    Placement placement = placement_of(instance);
    vec3 offset = vertex_offset(placement);
#ifdef IDENTIFIES
    out_object = in_instance;
#endif
#ifdef LIFT
    offset -= LIFT * by_projection(offset, view.forward);
#endif
    // A floor that is kilometres wide is rounded by more than a texel of a map that is metres wide.
    if (IS_SHADOW) offset -= direction_to_eye(offset) * (ROUNDING * length(offset));
    gl_Position = widened_position(offset, placement, instance.material);
    out_offset = offset;
    set_point_size(IS_POINTS, instance.material);
#ifndef IGNORES_GLASS
    if (IS_GLASS) {
        MaterialData glass = materials[instance.material];
        float kept = luminance(glass.base_color.rgb * exp2(-glass.absorption * glass.thickness));
        float past_both_faces = square(1.0 - saturate(glass.reflectance.g) * glass.specular);
        out_opacity = 1.0 - glass.transmission * (1.0 - glass.metallic) * past_both_faces * kept;
    }
#endif
    if (!IS_MASKED && !IS_BLENDED) return;

    out_alpha = materials[instance.material].base_color.a * (HAS_COLORS ? in_color.a : 1.0);
    out_cutoff = materials[instance.material].alpha_cutoff;
    out_uv = !HAS_UVS ? vec2(0.0) : (BASE_COLOR_MAP & 2) == 0 ? in_uv0 : in_uv1;
    if ((BASE_COLOR_MAP & 4) != 0) {
        vec4 rows[2] = materials[instance.material].uv_transforms[BASE_COLOR_MAP >> 3];
        out_uv = vec3(out_uv, 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
    }
}
