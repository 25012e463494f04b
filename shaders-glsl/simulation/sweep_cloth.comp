#version 460

#include "knot.glsl"
#include "sweep.glsl"

layout(set = 1, binding = 1) readonly buffer Knots { Knot knots[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) sweep(index, knots[index].position, push.radius, knots[index].velocity);
}
