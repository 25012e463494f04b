// Computes a cloth particle's area-weighted normal from its triangle fan.

#include <common.glsl>
#include "cloth_particle.glsl"

layout(local_size_x = 128) in;
layout(push_constant) uniform CountPush { uint count; } push;

layout(set = 1, binding = 3) readonly buffer Particles { ClothParticle particles[]; };
layout(set = 1, binding = 4) readonly buffer FanStarts { uint fan_starts[]; };
// Each entry holds the other two corners of one triangle at a particle.
layout(set = 1, binding = 5) readonly buffer Fans { uvec2 fans[]; };

vec3 normal_at(uint particle) {
    vec3 middle = particles[particle].position, sum = vec3(0.0);
    for (uint slot = fan_starts[particle], end = fan_starts[particle + 1]; slot < end; slot++) {
        uvec2 others = fans[slot];
        sum += cross(particles[others.x].position - middle, particles[others.y].position - middle);
    }
    return unit(sum);
}
