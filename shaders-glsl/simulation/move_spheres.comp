#version 460
// One substep: a Jacobi round of contact impulses, then the colliders, then the move.
//
// Each contact counts on only its share of a sphere's mass, so that all can push at once (Tonge,
// Benevolenski and Voroshilov, "Mass Splitting for Jitter-Free Parallel Rigid Body Simulation", 2012).

#include "sphere.glsl"
#include "surroundings.glsl"

// A solid ball's mass times its radius squared, over its moment of inertia.
const float TURNABILITY = 2.5;
// The share of a normal impulse that the next substep starts from, and of an overlap that one
// substep undoes. A pile rings down only while the second is under what the first leaves.
const float MEMORY = 0.96, RECOVERY = 0.03;
// Slower impacts do not bounce, and overlaps are undone no faster. In metres a second.
const float MIN_BOUNCE = 0.25, FASTEST_RECOVERY = 1.0;

layout(local_size_x = 128) in;
layout(push_constant) uniform MoveSpheresPush {
    uint count;
    float seconds;
    float early;
    float restitution;
    float friction;
    float rolling_friction;
} push;

layout(set = 1, binding = 3) buffer Spheres { Sphere spheres[]; };
layout(set = 1, binding = 4) readonly buffer Forecasts { Forecast forecasts[]; };
layout(set = 1, binding = 5) writeonly buffer NextForecasts { Forecast next_forecasts[]; };
layout(set = 1, binding = 6) readonly buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 7) buffer Contacts { Contact contacts[]; };

// A velocity and a spin times the radius, or the impulses that change them.
struct Motion {
    vec3 linear;
    vec3 angular;
};

const Motion STILL = Motion(vec3(0.0), vec3(0.0));

void add_impulse(inout Motion sum, vec3 impulse, vec3 normal) {
    sum.linear += impulse;
    sum.angular += cross(impulse, normal);
}

// Adds this substep's impulse to `applied`, and the next one's first guess to `expected`.
// Returns whether the two touch, or are about to.
bool solve_contact(uint slot, uint index, Forecast own, inout Motion applied, inout Motion expected) {
    Contact contact = contacts[slot];
    Forecast other = forecasts[contact.other];
    vec3 apart = own.position - other.position;
    // Two in one place part along a slant that both agree on.
    if (dot(apart, apart) < 1e-16) apart = 1e-7 * sign(float(index) - float(contact.other)) * noise_edge_direction(index + contact.other);
    vec3 normal = normalize(apart);
    vec3 relative = own.velocity - other.velocity - cross(own.spin + other.spin, normal);
    float gap = length(apart) - own.radius - other.radius, parting = dot(relative, normal);
    float mass = 1.0 / (own.share + other.share), last = dot(contact.impulse, normal);

    bool is_impact = last <= 0.0 && parting < -MIN_BOUNCE && gap + parting * push.seconds < 0.0;
    float allowed = gap > 0.0 ? gap / push.seconds : max(RECOVERY * gap / push.seconds, -FASTEST_RECOVERY);
    float pressing = max(last - mass * (parting + (is_impact ? push.restitution * parting : allowed)), 0.0);
    vec3 sticking = flatten(contact.impulse - relative * (mass / (1.0 + TURNABILITY)), normal);
    vec3 rubbing = limited(sticking, push.friction * pressing);
    add_impulse(applied, pressing * normal + rubbing, normal);

    float radius = min(own.radius, other.radius);
    float inertia = 0.5 / (TURNABILITY * (own.share / square(own.radius) + other.share / square(other.radius)));
    vec3 rolling = own.spin / own.radius - other.spin / other.radius;
    applied.angular -= limited(rolling * inertia, push.rolling_friction * pressing * radius) / own.radius;

    vec3 kept = is_impact ? vec3(0.0) : MEMORY * pressing * normal + rubbing;
    add_impulse(expected, kept, normal);
    if (kept != contact.impulse) contacts[slot].impulse = kept;
    return pressing > 0.0 || gap + 2.0 * push.seconds * min(parting, 0.0) < 0.0;
}

// A collider does not give way, so one impulse settles it. `rebound` is the least speed to part at.
void meet_collider(inout Motion motion, uint collider, Touch touch, float radius, float rebound) {
    vec3 relative = motion.linear - cross(motion.angular, touch.normal) - touch.velocity;
    float parting = dot(relative, touch.normal), allowed = max(touch.gap, 0.0) / push.seconds;
    if (parting + allowed >= 0.0) return;
    float pressing = (rebound > 0.0 ? rebound : -allowed) - parting;
    vec3 rubbing = limited(flatten(relative, touch.normal) / -(1.0 + TURNABILITY), colliders[collider].friction * pressing);
    motion.linear += pressing * touch.normal + rubbing;
    motion.angular += TURNABILITY * cross(rubbing, touch.normal);
    motion.angular -= limited(motion.angular - colliders[collider].spin * radius, TURNABILITY * push.rolling_friction * pressing);
}

Motion pushed(Motion motion, vec3 acceleration, Motion impulses, float inverse_mass) {
    vec3 velocity = motion.linear + acceleration * push.seconds + impulses.linear * inverse_mass;
    return Motion(velocity, motion.angular + impulses.angular * (TURNABILITY * inverse_mass));
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    Sphere sphere = spheres[index];
    Forecast own = forecasts[index];
    Motion applied = STILL, expected = STILL;
    float touching = 0.0;
    uvec2 list = lists[index];
    for (uint slot = list.x; slot < list.y; slot++) touching += float(solve_contact(slot, index, own, applied, expected));

    float drag = surroundings.drag / (1.0 + surroundings.drag * push.seconds);
    vec3 acceleration = pull_at(sphere.position, push.early + push.seconds);
    acceleration += drag * (air_velocity_at(sphere.position) - sphere.velocity);
    Motion motion = pushed(Motion(sphere.velocity, sphere.spin * sphere.radius), acceleration, applied, sphere.inverse_mass);
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        Touch touch = touch_of(collider, sphere.position, sphere.radius, push.early + push.seconds);
        // The speed that it came with, since the weight of a pile is no impact.
        float approach = dot(touch.velocity - sphere.velocity, touch.normal);
        float rebound = approach > MIN_BOUNCE ? colliders[collider].restitution * approach : 0.0;
        meet_collider(motion, collider, touch, sphere.radius, rebound);
        sphere.position -= min(touch.gap, 0.0) * touch.normal;
    }
    sphere.position += motion.linear * push.seconds;
    sphere.velocity = motion.linear;
    sphere.spin = motion.angular / sphere.radius;
    sphere.rotation = normalize(compose(small_rotation(sphere.spin * push.seconds), sphere.rotation));
    spheres[index] = sphere;

    motion = pushed(motion, acceleration, expected, sphere.inverse_mass);
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        meet_collider(motion, collider, touch_of(collider, sphere.position, sphere.radius, push.early), sphere.radius, 0.0);
    }
    float share = max(touching, 1.0) * sphere.inverse_mass;
    next_forecasts[index] = Forecast(sphere.position, sphere.radius, motion.linear, share, motion.angular, 0.0);
}
