// The forces and colliders that every simulation feels. Positions are relative to the simulation's
// own origin, along the world's axes.

#include <common.glsl>
#include <noise.glsl>
#include <simulation/rotation.glsl>

layout(constant_id = 0) const uint PLANES = 0;
// The planes among them come first.
layout(constant_id = 1) const uint COLLIDERS = 0;
layout(constant_id = 2) const uint ATTRACTORS = 0;
layout(constant_id = 3) const bool HAS_TURBULENCE = false;

// Spheres, boxes and capsules are all the points within a radius of a box. As at the step's end.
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

layout(set = 1, binding = 0) uniform SurroundingsData {
    vec3 gravity;
    float drag;
    vec3 wind;
    float eddy_speed;
    vec3 eddy_drift;
    float eddies_per_metre;
} surroundings;

layout(set = 1, binding = 1) readonly buffer Colliders { ColliderData colliders[]; };
layout(set = 1, binding = 2) readonly buffer Attractors { AttractorData attractors[]; };

// `early` is the time until the step's end, here and below.
vec3 pull_at(vec3 position, float early) {
    vec3 pull = surroundings.gravity;
    for (uint index = 0; index < ATTRACTORS; index++) {
        AttractorData attractor = attractors[index];
        vec3 way = attractor.position - early * attractor.velocity - position;
        float inverse = 1.0 / max(length(way), attractor.radius);
        pull += way * inverse * (attractor.strength * inverse * inverse);
    }
    return pull;
}

vec3 air_velocity_at(vec3 position) {
    // The root of the mean square of the noise's length.
    const float CURL_LENGTH = 4.23;
    if (!HAS_TURBULENCE) return surroundings.wind;
    vec3 curl = noise_curl(position * surroundings.eddies_per_metre - surroundings.eddy_drift, 0);
    return surroundings.wind + curl * (surroundings.eddy_speed / CURL_LENGTH);
}

// Where a ball comes nearest to a collider.
struct Touch {
    // Out of the collider.
    vec3 normal;
    // Below 0 they overlap.
    float gap;
    // Of the collider's surface there.
    vec3 velocity;
};

Touch touch_of(uint index, vec3 position, float radius, float early) {
    ColliderData collider = colliders[index];
    vec4 rotation = compose(small_rotation(-early * collider.spin), collider.rotation);
    vec3 offset = position - (collider.position - early * collider.velocity);
    vec3 normal = rotate(rotation, vec3(0.0, 1.0, 0.0));
    float height = dot(offset, normal);
    if (index >= PLANES) {
        vec3 local = rotate(vec4(-rotation.xyz, rotation.w), offset);
        vec3 beyond = abs(local) - collider.half_size;
        float most = max_component(beyond);
        // From inside, the way out is through the nearest face.
        vec3 nearest_face = most == beyond.y ? vec3(0, 1, 0) : most == beyond.x ? vec3(1, 0, 0) : vec3(0, 0, 1);
        vec3 outwards = most > 1e-12 ? normalize(max(beyond, 0.0)) : nearest_face;
        normal = rotate(rotation, mix(outwards, -outwards, lessThan(local, vec3(0.0))));
        height = dot(beyond, outwards) - collider.radius;
    }
    return Touch(normal, height - radius, collider.velocity + cross(collider.spin, offset - height * normal));
}

// The part of `v` that is square to the unit `normal`.
vec3 flatten(vec3 v, vec3 normal) {
    return v - dot(v, normal) * normal;
}

// `v`, shortened to at most `limit`. Friction is such a limit.
vec3 limited(vec3 v, float limit) {
    return v * min(1.0, limit * inversesqrt(max(dot(v, v), 1e-30)));
}
