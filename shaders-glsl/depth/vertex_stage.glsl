// The vertex shader of the passes that need only a surface's place and its alpha.

#include <vertex.glsl>
#include "coverage.glsl"

layout(location = 0) out vec2 out_uv;
layout(location = 1) out float out_alpha;
layout(location = 2) flat out float out_cutoff;
layout(location = 3) flat out float out_opacity;

// A few units in the last place of a float.
const float ROUNDING = 5e-7;

void main() {
    ObjectData object = objects[in_object];
    vec3 offset = vertex_offset(placement_of(object));
    // A floor that is kilometres wide is rounded by more than a texel of a map that is metres wide.
    if (IS_SHADOW) offset -= direction_to_eye(offset) * (ROUNDING * length(offset));
    gl_Position = view.clip_from_offset * vec4(offset, 1.0);
    if (IS_POINTS) gl_PointSize = 1.0;
    if (IS_GLASS) {
        MaterialData glass = materials[object.material];
        float kept = luminance(glass.base_color.rgb * exp2(-glass.absorption * glass.thickness));
        out_opacity = 1.0 - glass.transmission * (1.0 - glass.metallic) * (1.0 - 2.0 * glass.reflectance.g * glass.specular) * kept;
    }
    if (!IS_MASKED && !IS_BLENDED) return;

    out_alpha = materials[object.material].base_color.a * (HAS_COLORS ? in_color.a : 1.0);
    out_cutoff = materials[object.material].alpha_cutoff;
    out_uv = !HAS_UVS ? vec2(0.0) : (BASE_COLOR_MAP & 2) == 0 ? in_uv0 : in_uv1;
    if ((BASE_COLOR_MAP & 4) != 0) {
        vec4 rows[2] = materials[object.material].uv_transforms[BASE_COLOR_MAP >> 3];
        out_uv = vec3(out_uv, 1.0) * mat2x3(rows[0].xyz, rows[1].xyz);
    }
}
