// The circle of confusion (CoC) for depth of field. Its radius is in texels of the downsampled images, and
// is negative in front of the focal plane.

#include <common.glsl>

// The largest CoC radius is also the side of a tile.
const int MAX_COC = 12;

layout(push_constant) uniform CocPush {
    // The radius is linear in the depth buffer's value.
    float radius_at_far;
    float radius_per_depth;
    // A downsampled texel is this many pixels wide.
    int downscale;
    // This is 1 under TAA, whose jittered depth is dilated over the neighbouring pixels.
    int depth_dilation;
} push;

float coc_at(sampler2D depth, ivec2 pixel) {
    float nearest = 0.0;
    for (int y = -push.depth_dilation; y <= push.depth_dilation; y++) {
        for (int x = -push.depth_dilation; x <= push.depth_dilation; x++) {
            nearest = max(nearest, texelFetch(depth, clamp(pixel + ivec2(x, y), ivec2(0), textureSize(depth, 0) - 1), 0).r);
        }
    }
    return clamp(push.radius_at_far + push.radius_per_depth * nearest, -float(MAX_COC), float(MAX_COC));
}

// Returns 0 for a CoC that fits in a pixel, and 1 for one that the downsampled images can resolve.
float blur_weight(float radius) {
    return smoothstep(0.5 / float(push.downscale), 0.5 / float(push.downscale) + 0.6, abs(radius));
}
