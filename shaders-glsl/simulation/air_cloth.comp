#version 460

#include "fan.glsl"
#include "surroundings.glsl"

layout(set = 1, binding = 6) writeonly buffer Breezes { Breeze breezes[]; };

void main() {
    uint knot = gl_GlobalInvocationID.x;
    if (knot < push.count) breezes[knot] = Breeze(vec4(normal_at(knot), 0.0), vec4(air_velocity_at(knots[knot].position), 0.0));
}
