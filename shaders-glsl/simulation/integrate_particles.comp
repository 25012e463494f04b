#version 460
// Advances each living particle by one substep.

#include "particle_integration.glsl"

layout(local_size_x = 128) in;
layout(push_constant) uniform IntegrateParticlesPush {
    uint count;
    float radius;
    float seconds;
    float time_left;
} push;

layout(set = 1, binding = 3) buffer Particles { Particle particles[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= push.count) return;
    Particle particle = particles[slot];
    if (particle.age >= particle.lifetime) return;
    integrate(particle, push.radius, push.seconds, push.time_left);
    particles[slot] = particle;
}
