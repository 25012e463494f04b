#version 460

#include <simulation/particle.glsl>
#include "posing.glsl"

layout(push_constant) uniform PoseParticlesPush {
    Posing posing;
    // The slots past this many hold nothing.
    uint used;
    Aging aging;
} push;

layout(set = 1, binding = 1) readonly buffer Particles { Particle particles[]; };
layout(set = 1, binding = 2) readonly buffer Sizes { float sizes[]; };
layout(set = 1, binding = 3) readonly buffer Materials { uint materials[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= push.posing.count) return;
    Particle particle = particles[slot];
    if (slot >= push.used || particle.age >= particle.lifetime) {
        pose(push.posing, slot, vec3(0.0), vec4(0.0, 0.0, 0.0, 1.0), 0.0, materials[0]);
        return;
    }
    float share = particle.age / particle.lifetime, weight, half_angle = 0.5 * angle_of(particle, slot, push.aging);
    uvec2 keys = keys_around(share, push.aging.size_count, weight);
    float size = mix(sizes[keys.x], sizes[keys.y], weight) * size_factor(particle, slot, push.aging);
    vec3 axis = direction_in_cap(vec2(trait(particle, slot, 3), trait(particle, slot, 4)), -1.0);
    uint material = materials[min(int(share * float(materials.length())), materials.length() - 1)];
    pose(push.posing, slot, particle.position, vec4(axis * sin(half_angle), cos(half_angle)), size, material);
}
