layout(push_constant) uniform SelectionPush {
    vec3 color;
    // In texels.
    float width;
} outline;

// Further than any outline is wide.
const float FAR = 1000.0;

int search_reach() { return int(outline.width + 1.0); }
