// Wide lines, which are drawn as ribbons of triangles that are expanded in screen space.
#ifndef ASHLAR_WIDE_LINES
#define ASHLAR_WIDE_LINES

#include "vertex.glsl"

// See `renderer/gpu_scene/meshes/ribbons.rs`.
layout(constant_id = 92) const bool IS_RIBBON = false;

// Returns a vertex's clip position. A ribbon's vertex moves half a width along the line and half a width sideways.
vec4 widened_position(inout vec3 offset, RelativeTransform transform, uint material) {
    vec4 clip = view.clip_from_offset * vec4(offset, 1.0);
    if (!IS_RIBBON) return clip;
    vec3 line_direction = normalize(in_tangent.xyz * transform.rows);
    vec4 step = view.clip_from_offset * vec4(line_direction, 0.0);
    // An end behind the eye would twist the ribbon, so it slides in until it is just in front.
    if (clip.w < 0.0 && step.w < 0.0) {
        float slide = 1.0001 * clip.w / step.w;
        offset -= line_direction * slide;
        clip -= step * slide;
    }
    vec2 outwards = (step.xy * clip.w - clip.xy * step.w) * view.size;
    outwards = outwards == vec2(0.0) ? vec2(sign(dot(line_direction, view.forward)), 0.0) : normalize(outwards);
    float width = materials[material].line_width * view.texels_per_pixel;
    clip.xy += (outwards + vec2(-outwards.y, outwards.x) * in_tangent.w) * (width * clip.w) / view.size;
    return clip;
}

#endif
