#version 460

#include "cloth_particle.glsl"
#include "write_proxy.glsl"

layout(set = 1, binding = 1) readonly buffer Particles { ClothParticle particles[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < push.count) write_proxy(index, particles[index].position, push.radius, particles[index].velocity);
}
