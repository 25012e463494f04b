#version 460

#include "sphere.glsl"
#include "sweep.glsl"

layout(set = 1, binding = 1) readonly buffer Spheres { Sphere spheres[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) sweep(index, spheres[index].position, spheres[index].radius, spheres[index].velocity);
}
