#version 460
// One substep of either solver. Each knot gathers from its links, so all of them move at once.
//
// A link that is too long by C pulls with the impulse C / (h (w + 1 / (k h²))). With w as the
// inverse masses of its ends, that is a round of XPBD (Macklin et al., "Small Steps in Physics
// Simulation", 2019), and with w = 0 it is Hooke's law.

#include "knot.glsl"
#include "surroundings.glsl"

// The share of an overlap between layers that each knot undoes in a substep. It has several such
// contacts, and they must not overshoot together.
const float FIRMNESS = 0.08;
const uint FREE = 0xffffffff;

struct Link {
    // The two highest bits are its kind.
    uint other;
    float rest_length;
};

layout(local_size_x = 128) in;
layout(push_constant) uniform MoveClothPush {
    // For each kind of link, 1 / (k h²).
    vec3 compliances;
    uint count;
    // For each kind, how much of a knot's mass it may count on. Springs count on none.
    vec3 priorities;
    float mass_splitting;
    float seconds;
    float early;
    // Until the pins reach their targets.
    float pin_seconds;
    float look_ahead;
    // The acceleration over the square of the air's speed.
    float air_resistance;
    float thickness;
    float friction;
} push;

layout(set = 1, binding = 3) readonly buffer Knots { Knot knots[]; };
layout(set = 1, binding = 4) writeonly buffer NextKnots { Knot next_knots[]; };
layout(set = 1, binding = 5) readonly buffer LinkStarts { uint link_starts[]; };
layout(set = 1, binding = 6) readonly buffer Links { Link links[]; };
layout(set = 1, binding = 7) readonly buffer Breezes { Breeze breezes[]; };
layout(set = 1, binding = 8) readonly buffer Lists { uvec2 lists[]; };
layout(set = 1, binding = 9) readonly buffer Neighbors { uint neighbors[]; };
layout(set = 1, binding = 10) readonly buffer PinsOfKnots { uint pin_of_knot[]; };
layout(set = 1, binding = 11) readonly buffer PinTargets { vec4 pin_targets[]; };

float of_kind(vec3 values, uint kind) {
    return kind == 0 ? values.x : kind == 1 ? values.y : values.z;
}

// Returns the change of velocity, and sums the links' priorities.
vec3 pull_of_links(uint index, Knot knot, out float claims) {
    vec3 sum = vec3(0.0);
    claims = 0.0;
    for (uint slot = link_starts[index], end = link_starts[index + 1]; slot < end; slot++) {
        Link link = links[slot];
        uint other = link.other & 0x3fffffff, kind = link.other >> 30;
        vec3 way = knots[other].ahead - knot.ahead;
        float priority = of_kind(push.priorities, kind);
        float give = push.mass_splitting * (knot.share + knots[other].share) + priority * of_kind(push.compliances, kind);
        sum += way * ((1.0 - link.rest_length * inversesqrt(max(dot(way, way), 1e-20))) * priority / give);
        claims += priority;
    }
    return sum * (knot.inverse_mass / push.seconds);
}

vec3 push_of_layers(uint index, Knot knot) {
    vec3 sum = vec3(0.0);
    uvec2 list = lists[index];
    for (uint slot = list.x; slot < list.y; slot++) {
        uint other = neighbors[slot];
        vec3 apart = knot.ahead - knots[other].ahead;
        float pressing = (push.thickness - length(apart)) / push.seconds;
        if (pressing <= 0.0) continue;
        vec3 normal = unit(apart);
        sum += pressing * normal - limited(flatten(knot.velocity - knots[other].velocity, normal), push.friction * pressing);
    }
    return FIRMNESS * sum;
}

// Pressure along the normal and drag every way. Both are implicit, so neither can overshoot.
vec3 push_of_air(uint index, vec3 velocity) {
    vec3 normal = breezes[index].normal.xyz, flow = breezes[index].velocity.xyz - velocity;
    vec2 rates = push.seconds * vec2(push.air_resistance * length(flow), surroundings.drag);
    vec2 shares = rates / (1.0 + rates.x + rates.y);
    return shares.x * dot(flow, normal) * normal + shares.y * flow;
}

void meet_colliders(inout Knot knot) {
    for (uint collider = 0; collider < COLLIDERS; collider++) {
        Touch touch = touch_of(collider, knot.position, 0.25 * push.thickness, push.early + push.seconds);
        vec3 relative = knot.velocity - touch.velocity;
        float pressing = max(-dot(relative, touch.normal) - max(touch.gap, 0.0) / push.seconds, 0.0);
        knot.velocity += pressing * touch.normal - limited(flatten(relative, touch.normal), colliders[collider].friction * pressing);
        knot.position -= min(touch.gap, 0.0) * touch.normal;
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.count) return;
    Knot knot = knots[index];
    float claims;
    vec3 change = pull_of_links(index, knot, claims) + push_of_layers(index, knot) + push_of_air(index, knot.velocity);
    knot.velocity += change + pull_at(knot.position, push.early + push.seconds) * push.seconds;
    uint pin = pin_of_knot[index];
    if (pin == FREE) meet_colliders(knot);
    else knot.velocity = (pin_targets[pin].xyz - knot.position) / push.pin_seconds;
    knot.position += knot.velocity * push.seconds;
    knot.ahead = knot.position + knot.velocity * push.look_ahead;
    knot.share = claims * knot.inverse_mass;
    next_knots[index] = knot;
}
