#version 460

#include "sphere.glsl"
#include "write_proxy.glsl"

layout(set = 1, binding = 1) readonly buffer Spheres { Sphere spheres[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) write_proxy(index, spheres[index].position, spheres[index].radius, spheres[index].velocity);
}
