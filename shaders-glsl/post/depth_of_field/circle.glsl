// The circle of confusion. Its radius is in texels of the small images, and is negative in front
// of the plane of focus.

#include <common.glsl>

// The largest radius, which is also the side of a tile.
const int MAX_RADIUS = 12;

layout(push_constant) uniform CirclePush {
    // The radius is linear in the depth buffer's value.
    float radius_at_far;
    float radius_per_depth;
    // How many pixels lie along a texel of the small images.
    int shrink;
    // 1 if depth is jittered, and so must be taken from the pixels around as well.
    int depth_reach;
} push;

float radius_at(sampler2D depth, ivec2 pixel) {
    float nearest = 0.0;
    for (int y = -push.depth_reach; y <= push.depth_reach; y++) {
        for (int x = -push.depth_reach; x <= push.depth_reach; x++) {
            nearest = max(nearest, texelFetch(depth, clamp(pixel + ivec2(x, y), ivec2(0), textureSize(depth, 0) - 1), 0).r);
        }
    }
    return clamp(push.radius_at_far + push.radius_per_depth * nearest, -float(MAX_RADIUS), float(MAX_RADIUS));
}

// 0 for a circle that fits into a pixel, and 1 for one that the small images can show.
float blurriness(float radius) {
    return smoothstep(0.5 / float(push.shrink), 0.5 / float(push.shrink) + 0.6, abs(radius));
}
