layout(push_constant) uniform Push {
    // The left, top, right and bottom of what may be drawn, in points.
    vec4 clip;
    // The window's size in points.
    vec2 size;
    uvec2 atlas_size;
    uint first_index;
} push;
