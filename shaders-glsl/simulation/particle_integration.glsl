// Integrates a particle's motion, and resolves its collisions.

#include <simulation/particle.glsl>
#include "physics_world.glsl"

// Rewinds to the time of impact, so that a bounce's height does not depend on the step.
void bounce(inout Particle particle, uint collider, ColliderContact contact, vec3 acceleration, float seconds) {
    vec3 relative = particle.velocity - contact.velocity;
    float normal_speed = dot(relative, contact.normal), normal_acceleration = dot(acceleration, contact.normal);
    float height = 0.0;
    if (normal_speed < 0.0) {
        float impact = sqrt(max(normal_speed * normal_speed - 2.0 * normal_acceleration * contact.gap, 0.0));
        float since_impact = min(-2.0 * contact.gap / (impact - normal_speed), seconds);
        float rebound = colliders[collider].restitution * max(normal_acceleration * since_impact - normal_speed, 0.0);
        height = max((rebound + 0.5 * normal_acceleration * since_impact) * since_impact, 0.0);
        float change = (height > 0.0 ? rebound + normal_acceleration * since_impact : 0.0) - normal_speed;
        vec3 friction_impulse =
            clamp_length(tangential(relative, contact.normal), colliders[collider].friction * max(change, 0.0));
        particle.velocity += change * contact.normal - friction_impulse;
        particle.position -= friction_impulse * (0.5 * since_impact);
    }
    particle.position += (height - contact.gap) * contact.normal;
}

// Integrates constant acceleration with linear drag in closed form, which is exact and stable over any time.
void integrate(inout Particle particle, float radius, float seconds, float time_left) {
    vec3 acceleration =
        acceleration_at(particle.position + 0.5 * seconds * particle.velocity, time_left + 0.5 * seconds);
    acceleration += forces.drag * (air_velocity_at(particle.position) - particle.velocity);
    float z = forces.drag * seconds;
    // This is (z - 1 + exp(-z)) / z². Its Taylor series is used where the closed form would cancel.
    float second = z < 0.25 ? 0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z / 120.0)) : (z - 1.0 + exp(-z)) / (z * z);
    float first = z < 0.25 ? 1.0 - z * second : (1.0 - exp(-z)) / z;
    particle.position += (particle.velocity + acceleration * (second * seconds)) * seconds;
    particle.velocity += acceleration * (first * seconds);
    particle.age += seconds;
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        ColliderContact contact = collider_contact(collider, particle.position, radius, time_left);
        if (contact.gap < 0.0) bounce(particle, collider, contact, acceleration * first, seconds);
    }
}
