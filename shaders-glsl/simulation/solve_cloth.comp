#version 460
// One substep of XPBD or mass-spring cloth. It is a Jacobi iteration: each particle gathers from its constraints,
// so all particles move at once.
//
// A constraint that is too long by C applies the impulse C / (h (w + 1 / (k h²))). With w as the sum of its
// particles' inverse masses, that is one iteration of XPBD (Macklin et al., "Small Steps in Physics Simulation",
// 2019). With w = 0 it is Hooke's law.

#include "cloth_particle.glsl"
#include "physics_world.glsl"

// The fraction of a self-collision's penetration that each particle resolves in a substep. A particle has several
// such contacts, and together they must not overshoot.
const float SELF_COLLISION_RELAXATION = 0.08;
const uint UNPINNED = 0xffffffff;

struct DistanceConstraint {
    // The other particle's index. The two highest bits hold the constraint's kind.
    uint other;
    float rest_length;
};

layout(local_size_x = 128) in;
layout(push_constant) uniform SolveClothPush {
    // The compliance 1 / (k h²) of each kind of constraint.
    vec3 compliances;
    uint count;
    // Each kind's weight in the splitting of a particle's mass. Springs use no mass splitting.
    vec3 priorities;
    float mass_splitting;
    float seconds;
    float time_left;
    // The time until the pins reach their targets.
    float pin_seconds;
    float look_ahead;
    // The aerodynamic acceleration divided by the squared relative air speed.
    float air_resistance;
    float thickness;
    float friction;
} push;

layout(set = 1, binding = 3) readonly buffer Particles { ClothParticle particles[]; };
layout(set = 1, binding = 4) writeonly buffer NextParticles { ClothParticle next_particles[]; };
layout(set = 1, binding = 5) readonly buffer ConstraintStarts { uint constraint_starts[]; };
layout(set = 1, binding = 6) readonly buffer Constraints { DistanceConstraint constraints[]; };
layout(set = 1, binding = 7) readonly buffer AirSamples { AirSample air_samples[]; };
layout(set = 1, binding = 8) readonly buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 9) readonly buffer Neighbors { uint neighbors[]; };
layout(set = 1, binding = 10) readonly buffer PinsOfParticles { uint pin_of_particle[]; };
layout(set = 1, binding = 11) readonly buffer PinTargets { vec4 pin_targets[]; };

float of_kind(vec3 values, uint kind) {
    return kind == 0 ? values.x : kind == 1 ? values.y : values.z;
}

// Returns the change of velocity, and sums the constraints' priorities.
vec3 solve_constraints(uint index, ClothParticle particle, out float priority_sum) {
    vec3 sum = vec3(0.0);
    priority_sum = 0.0;
    for (uint slot = constraint_starts[index], end = constraint_starts[index + 1]; slot < end; slot++) {
        DistanceConstraint constraint = constraints[slot];
        uint other = constraint.other & 0x3fffffff, kind = constraint.other >> 30;
        vec3 offset = particles[other].predicted - particle.predicted;
        float priority = of_kind(push.priorities, kind);
        float softness = push.mass_splitting * (particle.split_inverse_mass + particles[other].split_inverse_mass)
            + priority * of_kind(push.compliances, kind);
        float strain = 1.0 - constraint.rest_length * inversesqrt(max(dot(offset, offset), 1e-20));
        sum += offset * (strain * priority / softness);
        priority_sum += priority;
    }
    return sum * (particle.inverse_mass / push.seconds);
}

vec3 solve_self_collision(uint index, ClothParticle particle) {
    vec3 sum = vec3(0.0);
    uvec2 list = lists[index];
    for (uint slot = list.x; slot < list.y; slot++) {
        uint other = neighbors[slot];
        vec3 separation = particle.predicted - particles[other].predicted;
        float normal_impulse = (push.thickness - length(separation)) / push.seconds;
        if (normal_impulse <= 0.0) continue;
        vec3 normal = unit(separation);
        vec3 sliding = tangential(particle.velocity - particles[other].velocity, normal);
        sum += normal_impulse * normal - clamp_length(sliding, push.friction * normal_impulse);
    }
    return SELF_COLLISION_RELAXATION * sum;
}

// Returns the change of velocity from pressure along the normal and from isotropic drag. Both are integrated
// implicitly, so neither can overshoot.
vec3 apply_aerodynamics(uint index, vec3 velocity) {
    vec3 normal = air_samples[index].normal.xyz, flow = air_samples[index].velocity.xyz - velocity;
    vec2 rates = push.seconds * vec2(push.air_resistance * length(flow), forces.drag);
    vec2 factors = rates / (1.0 + rates.x + rates.y);
    return factors.x * dot(flow, normal) * normal + factors.y * flow;
}

void solve_colliders(inout ClothParticle particle) {
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        ColliderContact contact =
            collider_contact(collider, particle.position, 0.25 * push.thickness, push.time_left + push.seconds);
        vec3 relative = particle.velocity - contact.velocity;
        float normal_impulse = max(-dot(relative, contact.normal) - max(contact.gap, 0.0) / push.seconds, 0.0);
        particle.velocity += normal_impulse * contact.normal
            - clamp_length(tangential(relative, contact.normal), colliders[collider].friction * normal_impulse);
        particle.position -= min(contact.gap, 0.0) * contact.normal;
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    ClothParticle particle = particles[index];
    float priority_sum;
    vec3 change = solve_constraints(index, particle, priority_sum) + solve_self_collision(index, particle)
        + apply_aerodynamics(index, particle.velocity);
    particle.velocity += change + acceleration_at(particle.position, push.time_left + push.seconds) * push.seconds;
    uint pin = pin_of_particle[index];
    if (pin == UNPINNED) solve_colliders(particle);
    else particle.velocity = (pin_targets[pin].xyz - particle.position) / push.pin_seconds;
    particle.position += particle.velocity * push.seconds;
    particle.predicted = particle.position + particle.velocity * push.look_ahead;
    particle.split_inverse_mass = priority_sum * particle.inverse_mass;
    next_particles[index] = particle;
}
