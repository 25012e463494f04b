// The particle buffer and the liveness test that the sprite compaction passes share.

#include <simulation/particle.glsl>

layout(local_size_x = 128) in;
layout(set = 1, binding = 0) readonly buffer Particles { Particle particles[]; };

bool is_alive(uint slot, uint used) {
    return slot < used && particles[slot].age < particles[slot].lifetime;
}
