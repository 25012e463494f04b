// The vertex shader of the passes that need only a surface's place and its alpha.

#include <widths.glsl>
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
    ObjectData object = objects[in_object];
    Placement placement = placement_of(object);
    vec3 offset = vertex_offset(placement);
#ifdef IDENTIFIES
    out_object = in_object;
#endif
#ifdef LIFT
    offset -= LIFT * by_projection(offset, view.forward);
#endif
    // A floor that is kilometres wide is rounded by more than a texel of a map that is metres wide.
    if (IS_SHADOW) offset -= direction_to_eye(offset) * (ROUNDING * length(offset));
    gl_Position = widened_position(offset, placement, object.material);
    out_offset = offset;
    set_point_size(IS_POINTS, object.material);
#ifndef IGNORES_GLASS
    if (IS_GLASS) {
        MaterialData glass = materials[object.material];
        float kept = luminance(glass.base_color.rgb * exp2(-glass.absorption * glass.thickness));
        float past_both_faces = square(1.0 - saturate(glass.reflectance.g) * glass.specular);
        out_opacity = 1.0 - glass.transmission * (1.0 - glass.metallic) * past_both_faces * kept;
    }
#endif
    if (!IS_MASKED && !IS_BLENDED) return;

    out_alpha = materials[object.material].base_color.a * (HAS_COLORS ? in_color.a : 1.0);
    out_cutoff = materials[object.material].alpha_cutoff;
    out_uv = !HAS_UVS ? vec2(0.0) : (BASE_COLOR_MAP & 2) == 0 ? in_uv0 : in_uv1;
    if ((BASE_COLOR_MAP & 4) != 0) {
        vec4 rows[2] = materials[object.material].uv_transforms[BASE_COLOR_MAP >> 3];
        out_uv = vec3(out_uv, 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
    }
}
