// Billboards: screen-aligned and axis-aligned (cylindrical).
#ifndef ASHLAR_BILLBOARD
#define ASHLAR_BILLBOARD

#include <common.glsl>
#include <frame.glsl>

// This is 0 for no billboard, 1 for a screen-aligned one, and 2 for one that turns about its Y axis.
layout(constant_id = 90) const uint BILLBOARD = 0;

// Returns the camera's right, up and backward axes.
mat3 screen_aligned_axes() {
    vec3 across = transpose(view.clip_from_offset)[0].xyz;
    vec3 up = unit(cross(across, view.forward));
    return mat3(cross(view.forward, up), up, -view.forward);
}

// Returns a basis with `up` as its second axis, and its third as near to the eye as that allows.
mat3 axes_about(vec3 up, vec3 offset) {
    vec3 right = cross(up, -by_projection(unit(offset), view.forward));
    right = dot(right, right) > 1e-10 ? normalize(right) : basis_around(up)[0];
    return mat3(right, up, cross(right, up));
}

// Replaces the rotation in the rows of an instance's matrix, and keeps the scale.
mat3 billboard_rows(mat3 rows, vec3 offset) {
    if (BILLBOARD == 0) return rows;
    vec3 scale = sqrt(rows[0] * rows[0] + rows[1] * rows[1] + rows[2] * rows[2]);
    mat3 turned = transpose(BILLBOARD == 1 ? screen_aligned_axes() : axes_about(unit(transpose(rows)[1]), offset));
    return mat3(turned[0] * scale, turned[1] * scale, turned[2] * scale);
}

#endif
