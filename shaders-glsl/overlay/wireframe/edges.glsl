layout(push_constant) uniform WireframePush {
    // Multiplied by its alpha.
    vec4 color;
    // How far towards the eye edges are moved; in a perspective, for each metre away.
    float lift;
} wireframe;
