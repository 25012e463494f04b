#version 460

#include "flight.glsl"

layout(local_size_x = 128) in;
layout(push_constant) uniform MoveParticlesPush {
    uint count;
    float radius;
    float seconds;
    float early;
} push;

layout(set = 1, binding = 3) buffer Particles { Particle particles[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= push.count) return;
    Particle particle = particles[slot];
    if (particle.age >= particle.lifetime) return;
    fly(particle, push.radius, push.seconds, push.early);
    particles[slot] = particle;
}
