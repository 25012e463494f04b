#version 460
// Writes an instance row for each mesh particle. A dead particle gets a scale of 0.

#include <simulation/particle.glsl>
#include "instance_range.glsl"

layout(push_constant) uniform WriteParticleInstancesPush {
    InstanceRange instance_range;
    // The number of ring slots that hold a particle, alive or dead.
    uint used;
    Aging aging;
} push;

layout(set = 1, binding = 1) readonly buffer Particles { Particle particles[]; };
layout(set = 1, binding = 2) readonly buffer Sizes { float sizes[]; };
layout(set = 1, binding = 3) readonly buffer Materials { uint materials[]; };

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= push.instance_range.count) return;
    Particle particle = particles[slot];
    if (slot >= push.used || particle.age >= particle.lifetime) {
        write_instance(push.instance_range, slot, vec3(0.0), vec4(0.0, 0.0, 0.0, 1.0), 0.0, materials[0]);
        return;
    }
    float life_fraction = particle.age / particle.lifetime, weight;
    float half_angle = 0.5 * angle_of(particle, slot, push.aging);
    uvec2 keys = keys_around(life_fraction, push.aging.size_count, weight);
    float size = mix(sizes[keys.x], sizes[keys.y], weight) * size_factor(particle, slot, push.aging);
    vec3 axis = direction_in_cap(vec2(particle_random(particle, slot, 3), particle_random(particle, slot, 4)), -1.0);
    uint material = materials[min(int(life_fraction * float(materials.length())), materials.length() - 1)];
    write_instance(push.instance_range, slot, particle.position, vec4(axis * sin(half_angle), cos(half_angle)), size,
        material);
}
