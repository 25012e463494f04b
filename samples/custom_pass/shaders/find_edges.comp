#version 460
// Edge detection from depth. The reciprocal of view depth is linear in screen space across a plane, so
// its second difference is non-zero only where the surface jumps or bends.

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(set = 1, binding = 1, rgba8) writeonly uniform image2D edges;

float nearness(ivec2 pixel) {
    return 1.0 / texelFetch(depth, clamp(pixel, ivec2(0), textureSize(depth, 0) - 1), 0).r;
}

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(edges);
    if (any(greaterThanEqual(pixel, size))) return;
    float middle = nearness(pixel);
    float across = nearness(pixel + ivec2(1, 0)) + nearness(pixel - ivec2(1, 0)) - 2.0 * middle;
    float down = nearness(pixel + ivec2(0, 1)) + nearness(pixel - ivec2(0, 1)) - 2.0 * middle;
    float bend = length(vec2(across, down)) * float(size.y) / max(middle, 1e-6);
    bool is_border = any(equal(pixel, ivec2(0))) || any(equal(pixel, size - 1));
    imageStore(edges, pixel, vec4(is_border ? 0.0 : smoothstep(0.25, 1.2, bend)));
}
