// The push constants of the wireframe overlay.

layout(push_constant) uniform WireframePush {
    // The colour has premultiplied alpha.
    vec4 color;
    // Edges move this far towards the eye. In perspective, it is per metre of distance.
    float depth_bias;
} wireframe;
