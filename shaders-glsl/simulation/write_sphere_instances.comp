#version 460
// Writes an instance row for each sphere.

#include "instance_range.glsl"
#include "sphere.glsl"

layout(push_constant) uniform WriteSphereInstancesPush { InstanceRange instance_range; } push;
layout(set = 1, binding = 1) readonly buffer Spheres { Sphere spheres[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.instance_range.count) return;
    Sphere sphere = spheres[index];
    write_instance(push.instance_range, index, sphere.position, sphere.rotation, sphere.radius, sphere.material);
}
