#version 460

#include "posing.glsl"
#include "sphere.glsl"

layout(push_constant) uniform PoseSpheresPush { Posing posing; } push;
layout(set = 1, binding = 1) readonly buffer Spheres { Sphere spheres[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.posing.count) return;
    Sphere sphere = spheres[index];
    pose(push.posing, index, sphere.position, sphere.rotation, sphere.radius, sphere.material);
}
