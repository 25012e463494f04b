// Shadow map sampling: percentage-closer filtering (PCF), with a normal-offset bias and a receiver-plane
// depth bias. `docs/lighting.md` explains them.
#ifndef ASHLAR_SHADOWS
#define ASHLAR_SHADOWS

#include <common.glsl>

// This must equal `NEAR` in `renderer/passes/lighting/shadows/local.rs`.
const float LOCAL_NEAR = 1e-9;
// The receiver-plane depth bias is limited to this slope in light space.
const float MAX_RECEIVER_SLOPE = 10.0;

// The camera that a map was drawn with.
struct ShadowMap {
    vec3 right;
    // This is the UV span of one metre. For a local light, it holds at a distance of one metre.
    float uv_scale;
    vec3 down;
    float layer;
    vec3 offset;
    // This is the width of a texel in UV.
    float texel_size;
};

layout(set = 1, binding = 6) readonly buffer ShadowMaps { ShadowMap shadow_maps[]; };
layout(set = 1, binding = 7) uniform sampler2DArrayShadow cascades;
layout(set = 1, binding = 8) uniform sampler2DArrayShadow local_shadows;

// A point on a shadow receiver, with its interpolated and its geometric normal.
struct ShadowPoint {
    vec3 offset;
    vec3 smooth_normal;
    vec3 flat_normal;
};

ShadowPoint to_light_space(ShadowMap map, ShadowPoint point) {
    mat3 axes = mat3(map.right, map.down, cross(map.right, map.down));
    return ShadowPoint((point.offset - map.offset) * axes, point.smooth_normal * axes, point.flat_normal * axes);
}

// The normal-offset bias moves a point off its surface until the four texels around it are all behind it.
vec3 normal_offset_bias(vec3 normal, vec3 to_light, float texel_width, vec3 offset_from_eye) {
    float height = texel_width * (0.3 + abs(normal.x) + abs(normal.y));
    float rounding = 5e-7 * max_component(abs(offset_from_eye));
    return normal * (dot(normal, to_light) < 0.0 ? -1.0 : 1.0) * (height + rounding);
}

// This PCF kernel covers 6 x 6 texels in nine bilinear comparisons. Its weights are a box of four texels
// convolved with a box of two. `slope` is the receiver's depth gradient in UV.
float pcf_6x6(sampler2DArrayShadow maps, ShadowMap map, vec2 uv, float depth, vec2 slope) {
    vec2 f = fract(uv / map.texel_size - 0.5);
    vec2 weights[3] = vec2[](3.0 - 2.0 * f, vec2(4.0), 1.0 + 2.0 * f);
    vec2 steps[3] = vec2[]((2.0 - f) / weights[0] - 2.0, vec2(0.5), f / weights[2] + 2.0);
    float lit = 0.0;
    [[unroll]] for (int row = 0; row < 3; row++) {
        [[unroll]] for (int column = 0; column < 3; column++) {
            vec2 to_tap = (vec2(steps[column].x, steps[row].y) - f) * map.texel_size;
            // The receiver-plane depth bias acts only towards the light, since the surface may end or bend.
            vec4 tap = vec4(uv + to_tap, map.layer, depth + max(dot(to_tap, slope), 0.0));
            lit += weights[column].x * weights[row].y * textureGrad(maps, tap, vec2(0.0), vec2(0.0));
        }
    }
    return lit / 64.0;
}

// Raises the magnitude of `value` to at least `min_magnitude`, and keeps its sign.
float away_from_zero(float value, float min_magnitude) {
    return value < 0.0 ? min(value, -min_magnitude) : max(value, min_magnitude);
}

// `depth_scale` is the map's width over its depth range.
float cascade_visibility(uint map_index, float depth_scale, ShadowPoint point) {
    ShadowMap map = shadow_maps[map_index];
    ShadowPoint in_light = to_light_space(map, point);
    vec3 biased = in_light.offset + normal_offset_bias(in_light.smooth_normal, vec3(0.0, 0.0, -1.0), map.texel_size / map.uv_scale, point.offset);
    vec3 uv_depth = 0.5 + biased * vec3(map.uv_scale, map.uv_scale, -map.uv_scale);
    vec2 slope = in_light.flat_normal.xy / away_from_zero(in_light.flat_normal.z, 1.0 / MAX_RECEIVER_SLOPE);
    return pcf_6x6(cascades, map, uv_depth.xy, uv_depth.z * depth_scale, slope * depth_scale);
}

// Returns the cube face that a direction points through, in the order +X, -X, +Y, -Y, +Z, -Z.
uint cube_face(vec3 direction) {
    vec3 size = abs(direction);
    if (size.x >= max(size.y, size.z)) return direction.x < 0.0 ? 1 : 0;
    return size.y >= size.z ? (direction.y < 0.0 ? 3 : 2) : (direction.z < 0.0 ? 5 : 4);
}

float local_visibility(uint map_index, ShadowPoint point) {
    ShadowMap map = shadow_maps[map_index];
    ShadowPoint in_light = to_light_space(map, point);
    float texel_width = in_light.offset.z * map.texel_size / map.uv_scale;
    vec3 biased = in_light.offset + normal_offset_bias(in_light.smooth_normal, -in_light.offset, texel_width, point.offset);
    vec3 ray = biased / biased.z;
    float depth = LOCAL_NEAR / biased.z;
    // Across a plane, the reciprocal of the distance is linear in u and v.
    vec2 slope = in_light.flat_normal.xy / (away_from_zero(dot(in_light.flat_normal, ray), 1.0 / MAX_RECEIVER_SLOPE) * map.uv_scale);
    return pcf_6x6(local_shadows, map, 0.5 + ray.xy * map.uv_scale, depth, slope * depth);
}

#endif
