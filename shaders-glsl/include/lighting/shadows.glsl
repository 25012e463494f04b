// Reading shadow maps. `docs/lighting.md` explains the filter and the biases.
#ifndef ASHLAR_SHADOWS
#define ASHLAR_SHADOWS

#include <common.glsl>

// The same as in `passes/shadows/`.
const float LOCAL_NEAR = 1e-9;
// The steepest slope, as a light sees it, that the filter follows.
const float STEEPEST = 10.0;

// The camera that a map was drawn with.
struct ShadowMap {
    vec3 right;
    // How much of the map a metre spans; for a point or spot light, at a distance of one metre.
    float zoom;
    vec3 down;
    float layer;
    vec3 offset;
    // The share of the map's width that one texel is.
    float texel;
};

layout(set = 1, binding = 6) readonly buffer ShadowMaps { ShadowMap shadow_maps[]; };
layout(set = 1, binding = 7) uniform sampler2DArrayShadow cascades;
layout(set = 1, binding = 8) uniform sampler2DArrayShadow local_shadows;

// A point on a triangle.
struct Patch {
    vec3 offset;
    vec3 smooth_normal;
    vec3 flat_normal;
};

// `point` along the axes of the map's camera.
Patch seen_from(ShadowMap map, Patch point) {
    mat3 axes = mat3(map.right, map.down, cross(map.right, map.down));
    return Patch((point.offset - map.offset) * axes, point.smooth_normal * axes, point.flat_normal * axes);
}

// How far to lift a point off its surface, so that the four texels around it are all behind it.
vec3 lift(vec3 normal, vec3 to_light, float texel_width, vec3 offset_from_eye) {
    float height = texel_width * (0.3 + abs(normal.x) + abs(normal.y));
    float rounding = 5e-7 * max_component(abs(offset_from_eye));
    return normal * (dot(normal, to_light) < 0.0 ? -1.0 : 1.0) * (height + rounding);
}

// The lit share of 6 x 6 texels, in nine bilinear comparisons. The weights are those of a box of
// four texels convolved with one of two. `slope` is the receiver's change of depth along u and v.
float filter_shadow(sampler2DArrayShadow maps, ShadowMap map, vec2 uv, float depth, vec2 slope) {
    vec2 f = fract(uv / map.texel - 0.5);
    vec2 weights[3] = vec2[](3.0 - 2.0 * f, vec2(4.0), 1.0 + 2.0 * f);
    vec2 steps[3] = vec2[]((2.0 - f) / weights[0] - 2.0, vec2(0.5), f / weights[2] + 2.0);
    float lit = 0.0;
    [[unroll]] for (int row = 0; row < 3; row++) {
        [[unroll]] for (int column = 0; column < 3; column++) {
            vec2 to_tap = (vec2(steps[column].x, steps[row].y) - f) * map.texel;
            // The receiver's plane is followed only towards the light, since the surface may end or bend.
            vec4 tap = vec4(uv + to_tap, map.layer, depth + max(dot(to_tap, slope), 0.0));
            lit += weights[column].x * weights[row].y * textureGrad(maps, tap, vec2(0.0), vec2(0.0));
        }
    }
    return lit / 64.0;
}

// `value`, or `least` with its sign if that is further from zero.
float away_from_zero(float value, float least) {
    return value < 0.0 ? min(value, -least) : max(value, least);
}

// `depth_scale` is the map's width over its depth range.
float cascade_visibility(uint map_index, float depth_scale, Patch point) {
    ShadowMap map = shadow_maps[map_index];
    Patch seen = seen_from(map, point);
    vec3 lifted = seen.offset + lift(seen.smooth_normal, vec3(0.0, 0.0, -1.0), map.texel / map.zoom, point.offset);
    vec3 place = 0.5 + lifted * vec3(map.zoom, map.zoom, -map.zoom);
    vec2 slope = seen.flat_normal.xy / away_from_zero(seen.flat_normal.z, 1.0 / STEEPEST);
    return filter_shadow(cascades, map, place.xy, place.z * depth_scale, slope * depth_scale);
}

// Which of a cube's faces, in the order +X, -X, +Y, -Y, +Z, -Z, a direction points through.
uint cube_face(vec3 direction) {
    vec3 size = abs(direction);
    if (size.x >= max(size.y, size.z)) return direction.x < 0.0 ? 1 : 0;
    return size.y >= size.z ? (direction.y < 0.0 ? 3 : 2) : (direction.z < 0.0 ? 5 : 4);
}

float local_visibility(uint map_index, Patch point) {
    ShadowMap map = shadow_maps[map_index];
    Patch seen = seen_from(map, point);
    float texel_width = seen.offset.z * map.texel / map.zoom;
    vec3 lifted = seen.offset + lift(seen.smooth_normal, -seen.offset, texel_width, point.offset);
    vec3 ray = lifted / lifted.z;
    float depth = LOCAL_NEAR / lifted.z;
    // Across a plane, the reciprocal of the distance is linear in u and v.
    vec2 slope = seen.flat_normal.xy / (away_from_zero(dot(seen.flat_normal, ray), 1.0 / STEEPEST) * map.zoom);
    return filter_shadow(local_shadows, map, 0.5 + ray.xy * map.zoom, depth, slope * depth);
}

#endif
