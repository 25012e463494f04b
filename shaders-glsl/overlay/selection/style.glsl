// The push constants that both passes of the selection outline share.

layout(push_constant) uniform SelectionPush {
    vec3 color;
    // The width is in texels.
    float width;
} outline;

// This distance is greater than any outline's width.
const float FAR = 1000.0;

int search_radius() { return int(outline.width + 1.0); }
