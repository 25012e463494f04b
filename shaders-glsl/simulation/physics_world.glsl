// The forces and kinematic colliders that act on every simulation. Positions are relative to the simulation's own
// origin, along the world's axes.

#include <common.glsl>
#include <noise.glsl>
#include <simulation/rotation.glsl>

layout(constant_id = 0) const uint PLANES = 0;
// The count includes the planes, which come first.
layout(constant_id = 1) const uint COLLIDERS = 0;
layout(constant_id = 2) const uint ATTRACTORS = 0;
layout(constant_id = 3) const bool HAS_TURBULENCE = false;

// Spheres, boxes and capsules are all rounded boxes. The pose is that at the end of the step.
struct ColliderData {
    vec4 rotation;
    vec3 position;
    float radius;
    vec3 half_size;
    float restitution;
    vec3 velocity;
    float friction;
    vec3 spin;
    float unused;
};

struct AttractorData {
    vec3 position;
    float radius;
    vec3 velocity;
    float strength;
};

layout(set = 1, binding = 0) uniform Forces {
    vec3 gravity;
    float drag;
    vec3 wind;
    float turbulence_speed;
    vec3 turbulence_offset;
    float turbulence_frequency;
} forces;

layout(set = 1, binding = 1) readonly buffer Colliders { ColliderData colliders[]; };
layout(set = 1, binding = 2) readonly buffer Attractors { AttractorData attractors[]; };

// Returns the acceleration from gravity and the attractors. Here and below, `time_left` is the time until the
// step's end.
vec3 acceleration_at(vec3 position, float time_left) {
    vec3 acceleration = forces.gravity;
    for (uint index = 0; index < ATTRACTORS; index++) {
        AttractorData attractor = attractors[index];
        vec3 offset = attractor.position - time_left * attractor.velocity - position;
        float inverse = 1.0 / max(length(offset), attractor.radius);
        acceleration += offset * inverse * (attractor.strength * inverse * inverse);
    }
    return acceleration;
}

vec3 air_velocity_at(vec3 position) {
    // This is the RMS length of the curl noise.
    const float CURL_LENGTH = 4.23;
    if (!HAS_TURBULENCE) return forces.wind;
    vec3 curl = noise_curl(position * forces.turbulence_frequency - forces.turbulence_offset, 0);
    return forces.wind + curl * (forces.turbulence_speed / CURL_LENGTH);
}

// The narrow phase's result for a sphere and a collider.
struct ColliderContact {
    // It points out of the collider.
    vec3 normal;
    // The signed distance, which is negative when they penetrate.
    float gap;
    // The velocity of the collider's surface at the contact.
    vec3 velocity;
};

ColliderContact collider_contact(uint index, vec3 position, float radius, float time_left) {
    ColliderData collider = colliders[index];
    vec4 rotation = compose(small_rotation(-time_left * collider.spin), collider.rotation);
    vec3 offset = position - (collider.position - time_left * collider.velocity);
    vec3 normal = rotate(rotation, vec3(0.0, 1.0, 0.0));
    float height = dot(offset, normal);
    if (index >= PLANES) {
        vec3 local = rotate(vec4(-rotation.xyz, rotation.w), offset);
        vec3 beyond = abs(local) - collider.half_size;
        float max_beyond = max_component(beyond);
        // From inside, the way out is through the nearest face.
        vec3 nearest_face =
            max_beyond == beyond.y ? vec3(0, 1, 0) : max_beyond == beyond.x ? vec3(1, 0, 0) : vec3(0, 0, 1);
        vec3 outwards = max_beyond > 1e-12 ? normalize(max(beyond, 0.0)) : nearest_face;
        normal = rotate(rotation, mix(outwards, -outwards, lessThan(local, vec3(0.0))));
        height = dot(beyond, outwards) - collider.radius;
    }
    return ColliderContact(normal, height - radius, collider.velocity + cross(collider.spin, offset - height * normal));
}

// Returns the component of `v` that is perpendicular to the unit `normal`.
vec3 tangential(vec3 v, vec3 normal) {
    return v - dot(v, normal) * normal;
}

// Clamps the length of `v` to `limit`, as Coulomb's friction cone does.
vec3 clamp_length(vec3 v, float limit) {
    return v * min(1.0, limit * inversesqrt(max(dot(v, v), 1e-30)));
}
