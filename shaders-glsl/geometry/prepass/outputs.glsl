// The prepass's products at one fragment. Only those that a pass asked for have an attachment.

#include <geometry/shadow_caster.glsl>

// Location 0 is `out_color`, which holds the object motion here.
layout(location = 1) out vec4 out_normal;
layout(location = 2) out uint out_id;

// Returns what an instance's own motion adds to the camera's: the offset to its previous position in pixels, and the
// log2 of the ratio of the depth buffer's values. Alpha is TAA's reactive mask, which is set where no single motion
// vector is right.
vec4 object_motion() {
    vec3 moved = v_previous_clip, unmoved = v_static_clip;
    if (IS_BLENDED || min(moved.z, unmoved.z) <= 0.0) return vec4(0.0, 0.0, 0.0, float(IS_BLENDED || moved != unmoved));
    vec2 pixels = (moved.xy / by_projection(moved.z, 1.0) - unmoved.xy / by_projection(unmoved.z, 1.0)) * 0.5 * view.size;
    return vec4(clamp(pixels, -6e4, 6e4), log2(moved.z / unmoved.z) * by_projection(-1.0, 1.0), 0.0);
}

void write_prepass(float alpha, vec3 normal) {
    out_color = WRITES_MOTION ? object_motion() : vec4(0.0);
    out_normal = vec4(normal, 1.0);
    out_id = v_instance + 1;

    bool is_cut_out = (IS_MASKED && alpha < MATERIAL.alpha_cutoff) || (IS_BLENDED && alpha < MIN_ALPHA);
    if (is_cut_out || is_clipped_away(v_offset)) discard;
    if (IS_SHADOW && (IS_BLENDED || HAS_TRANSMISSION)) {
        float opacity = (IS_BLENDED ? saturate(alpha) : 1.0) * (HAS_TRANSMISSION ? transmissive_opacity(MATERIAL) : 1.0);
        if (is_dithered_out(opacity, uvec2(gl_FragCoord.xy))) discard;
    }
}
