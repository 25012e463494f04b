// A knot's normal, from the triangles around it.

#include <common.glsl>
#include "knot.glsl"

layout(local_size_x = 128) in;
layout(push_constant) uniform CountPush { uint count; } push;

layout(set = 1, binding = 3) readonly buffer Knots { Knot knots[]; };
layout(set = 1, binding = 4) readonly buffer FanStarts { uint fan_starts[]; };
// For each triangle at a knot, its other two corners.
layout(set = 1, binding = 5) readonly buffer Fans { uvec2 fans[]; };

vec3 normal_at(uint knot) {
    vec3 middle = knots[knot].position, sum = vec3(0.0);
    for (uint slot = fan_starts[knot], end = fan_starts[knot + 1]; slot < end; slot++) {
        uvec2 others = fans[slot];
        sum += cross(knots[others.x].position - middle, knots[others.y].position - middle);
    }
    return unit(sum);
}
