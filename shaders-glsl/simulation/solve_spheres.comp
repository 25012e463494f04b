#version 460
// One substep of rigid spheres: a Jacobi iteration of contact impulses, then the colliders, then integration.
//
// Mass splitting gives each contact only a part of a sphere's mass, so that all can be solved at once (Tonge,
// Benevolenski and Voroshilov, "Mass Splitting for Jitter-Free Parallel Rigid Body Simulation", 2012).

#include "sphere.glsl"
#include "physics_world.glsl"

// This is m r² / I for a solid sphere.
const float INVERSE_INERTIA = 2.5;
// WARM_START is the fraction of a normal impulse that the next substep starts from. BAUMGARTE is the fraction of
// the penetration that one substep resolves. A pile settles only while BAUMGARTE < 1 - WARM_START.
const float WARM_START = 0.96, BAUMGARTE = 0.03;
// Impacts below the first speed have no restitution, and the second limits depenetration. Both are in m/s.
const float RESTITUTION_THRESHOLD = 0.25, MAX_DEPENETRATION_SPEED = 1.0;

layout(local_size_x = 128) in;
layout(push_constant) uniform SolveSpheresPush {
    uint count;
    float seconds;
    float time_left;
    float restitution;
    float friction;
    float rolling_friction;
} push;

layout(set = 1, binding = 3) buffer Spheres { Sphere spheres[]; };
layout(set = 1, binding = 4) readonly buffer Predictions { Prediction predictions[]; };
layout(set = 1, binding = 5) writeonly buffer NextPredictions { Prediction next_predictions[]; };
layout(set = 1, binding = 6) readonly buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 7) buffer Contacts { Contact contacts[]; };

// A linear velocity and an angular velocity times the radius, or the impulses that change them.
struct Motion {
    vec3 linear;
    vec3 angular;
};

const Motion NO_MOTION = Motion(vec3(0.0), vec3(0.0));

void add_impulse(inout Motion sum, vec3 impulse, vec3 normal) {
    sum.linear += impulse;
    sum.angular += cross(impulse, normal);
}

// Adds this substep's impulse to `applied`, and the next substep's warm start to `expected`. Returns whether the
// two spheres touch, or are about to.
bool solve_contact(uint slot, uint index, Prediction own, inout Motion applied, inout Motion expected) {
    Contact contact = contacts[slot];
    Prediction other = predictions[contact.other];
    vec3 separation = own.position - other.position;
    // Coincident spheres separate along a pseudo-random direction that both agree on.
    if (dot(separation, separation) < 1e-16) {
        separation = 1e-7 * sign(float(index) - float(contact.other)) * noise_edge_direction(index + contact.other);
    }
    vec3 normal = normalize(separation);
    vec3 relative = own.velocity - other.velocity - cross(own.spin + other.spin, normal);
    float gap = length(separation) - own.radius - other.radius, normal_speed = dot(relative, normal);
    float effective_mass = 1.0 / (own.split_inverse_mass + other.split_inverse_mass);
    float last = dot(contact.impulse, normal);

    bool is_impact = last <= 0.0 && normal_speed < -RESTITUTION_THRESHOLD && gap + normal_speed * push.seconds < 0.0;
    float allowed = gap > 0.0 ? gap / push.seconds : max(BAUMGARTE * gap / push.seconds, -MAX_DEPENETRATION_SPEED);
    float normal_impulse =
        max(last - effective_mass * (normal_speed + (is_impact ? push.restitution * normal_speed : allowed)), 0.0);
    vec3 static_friction = tangential(contact.impulse - relative * (effective_mass / (1.0 + INVERSE_INERTIA)), normal);
    vec3 friction_impulse = clamp_length(static_friction, push.friction * normal_impulse);
    add_impulse(applied, normal_impulse * normal + friction_impulse, normal);

    float radius = min(own.radius, other.radius);
    float inertia = 0.5 / (INVERSE_INERTIA * (own.split_inverse_mass / square(own.radius)
        + other.split_inverse_mass / square(other.radius)));
    vec3 rolling = own.spin / own.radius - other.spin / other.radius;
    applied.angular -= clamp_length(rolling * inertia, push.rolling_friction * normal_impulse * radius) / own.radius;

    vec3 warm_start = is_impact ? vec3(0.0) : WARM_START * normal_impulse * normal + friction_impulse;
    add_impulse(expected, warm_start, normal);
    if (warm_start != contact.impulse) contacts[slot].impulse = warm_start;
    return normal_impulse > 0.0 || gap + 2.0 * push.seconds * min(normal_speed, 0.0) < 0.0;
}

// A collider is kinematic, so one impulse resolves the contact. `rebound` is the minimum separating speed.
void solve_collider(inout Motion motion, uint collider, ColliderContact contact, float radius, float rebound) {
    vec3 relative = motion.linear - cross(motion.angular, contact.normal) - contact.velocity;
    float normal_speed = dot(relative, contact.normal), allowed = max(contact.gap, 0.0) / push.seconds;
    if (normal_speed + allowed >= 0.0) return;
    float normal_impulse = (rebound > 0.0 ? rebound : -allowed) - normal_speed;
    vec3 friction_impulse = clamp_length(tangential(relative, contact.normal) / -(1.0 + INVERSE_INERTIA),
        colliders[collider].friction * normal_impulse);
    motion.linear += normal_impulse * contact.normal + friction_impulse;
    motion.angular += INVERSE_INERTIA * cross(friction_impulse, contact.normal);
    motion.angular -= clamp_length(motion.angular - colliders[collider].spin * radius,
        INVERSE_INERTIA * push.rolling_friction * normal_impulse);
}

Motion apply_impulses(Motion motion, vec3 acceleration, Motion impulses, float inverse_mass) {
    vec3 velocity = motion.linear + acceleration * push.seconds + impulses.linear * inverse_mass;
    return Motion(velocity, motion.angular + impulses.angular * (INVERSE_INERTIA * inverse_mass));
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    Sphere sphere = spheres[index];
    Prediction own = predictions[index];
    Motion applied = NO_MOTION, expected = NO_MOTION;
    float touching = 0.0;
    uvec2 list = lists[index];
    for (uint slot = list.x; slot < list.y; slot++) {
        touching += float(solve_contact(slot, index, own, applied, expected));
    }

    float drag = forces.drag / (1.0 + forces.drag * push.seconds);
    vec3 acceleration = acceleration_at(sphere.position, push.time_left + push.seconds);
    acceleration += drag * (air_velocity_at(sphere.position) - sphere.velocity);
    Motion motion = apply_impulses(Motion(sphere.velocity, sphere.spin * sphere.radius), acceleration, applied,
        sphere.inverse_mass);
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        ColliderContact contact =
            collider_contact(collider, sphere.position, sphere.radius, push.time_left + push.seconds);
        // Restitution uses the speed before the contact impulses, so that the weight of a pile does not count as an
        // impact.
        float approach = dot(contact.velocity - sphere.velocity, contact.normal);
        float rebound = approach > RESTITUTION_THRESHOLD ? colliders[collider].restitution * approach : 0.0;
        solve_collider(motion, collider, contact, sphere.radius, rebound);
        sphere.position -= min(contact.gap, 0.0) * contact.normal;
    }
    sphere.position += motion.linear * push.seconds;
    sphere.velocity = motion.linear;
    sphere.spin = motion.angular / sphere.radius;
    sphere.rotation = normalize(compose(small_rotation(sphere.spin * push.seconds), sphere.rotation));
    spheres[index] = sphere;

    motion = apply_impulses(motion, acceleration, expected, sphere.inverse_mass);
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        solve_collider(motion, collider, collider_contact(collider, sphere.position, sphere.radius, push.time_left),
            sphere.radius, 0.0);
    }
    float split_inverse_mass = max(touching, 1.0) * sphere.inverse_mass;
    next_predictions[index] =
        Prediction(sphere.position, sphere.radius, motion.linear, split_inverse_mass, motion.angular, 0.0);
}
