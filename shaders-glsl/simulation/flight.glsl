// Moving a particle.

#include <simulation/particle.glsl>
#include "surroundings.glsl"

// Goes back to the moment of impact, so that a bounce keeps its height at any step.
void bounce(inout Particle particle, uint collider, Touch touch, vec3 acceleration, float seconds) {
    vec3 relative = particle.velocity - touch.velocity;
    float rise = dot(relative, touch.normal), pull = dot(acceleration, touch.normal);
    float height = 0.0;
    if (rise < 0.0) {
        float impact = sqrt(max(rise * rise - 2.0 * pull * touch.gap, 0.0));
        float since = min(-2.0 * touch.gap / (impact - rise), seconds);
        float rebound = colliders[collider].restitution * max(pull * since - rise, 0.0);
        height = max((rebound + 0.5 * pull * since) * since, 0.0);
        float change = (height > 0.0 ? rebound + pull * since : 0.0) - rise;
        vec3 braking = limited(flatten(relative, touch.normal), colliders[collider].friction * max(change, 0.0));
        particle.velocity += change * touch.normal - braking;
        particle.position -= braking * (0.5 * since);
    }
    particle.position += (height - touch.gap) * touch.normal;
}

// The solution for a steady pull and a linear drag, which is exact and stable over any time.
void fly(inout Particle particle, float radius, float seconds, float early) {
    vec3 acceleration = pull_at(particle.position + 0.5 * seconds * particle.velocity, early + 0.5 * seconds);
    acceleration += surroundings.drag * (air_velocity_at(particle.position) - particle.velocity);
    float z = surroundings.drag * seconds;
    // (z - 1 + exp(-z)) / z², by its series where that would cancel.
    float second = z < 0.25 ? 0.5 - z * (1.0 / 6.0 - z * (1.0 / 24.0 - z / 120.0)) : (z - 1.0 + exp(-z)) / (z * z);
    float first = z < 0.25 ? 1.0 - z * second : (1.0 - exp(-z)) / z;
    particle.position += (particle.velocity + acceleration * (second * seconds)) * seconds;
    particle.velocity += acceleration * (first * seconds);
    particle.age += seconds;
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        Touch touch = touch_of(collider, particle.position, radius, early);
        if (touch.gap < 0.0) bounce(particle, collider, touch, acceleration * first, seconds);
    }
}
