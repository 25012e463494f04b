// User clip planes.
#ifndef ASHLAR_CLIPPING
#define ASHLAR_CLIPPING

#include <frame.glsl>

layout(constant_id = 91) const bool IS_CLIPPED = false;

// Tests whether a point is behind one of the view's clip planes.
bool is_clipped_away(vec3 offset) {
    if (!IS_CLIPPED) return false;
    float min_distance = 0.0;
    for (int plane = 0; plane < view.clip_planes.length(); plane++) {
        min_distance = min(min_distance, dot(view.clip_planes[plane], vec4(offset, 1.0)));
    }
    return min_distance < 0.0;
}

#endif
