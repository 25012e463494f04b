#version 460
// Births take the slots of a ring in turn, so they need no list of the dead and no atomics.

#include "flight.glsl"

const uint BALL = 0, CONE = 1, MESH = 2;

struct SourceTriangle {
    // The w of the first is the share of the mesh's area in this and all earlier triangles.
    vec4 corners[3];
};

layout(local_size_x = 128) in;
layout(set = 1, binding = 3) writeonly buffer Particles { Particle particles[]; };
layout(set = 1, binding = 4) readonly buffer Triangles { SourceTriangle triangles[]; };
layout(set = 1, binding = 5) uniform Births {
    // At the step's end.
    mat4 placement;
    vec3 velocity;
    float inherited_velocity;
    vec3 spin;
    float step;
    vec2 lifetime;
    vec2 speed;
    uint shape;
    float shape_radius;
    float least_y;
    float radius;
    uint count;
    uint first_slot;
    uint first_number;
    uint seed;
} births;

uint seed, drawn = 0;
float random() { return noise_random(drawn++, seed); }
vec2 random_pair() { return vec2(random(), random()); }

SourceTriangle pick_triangle(float share) {
    uint low = 0, high = triangles.length() - 1;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (triangles[middle].corners[0].w > share) high = middle; else low = middle + 1;
    }
    return triangles[low];
}

// Along the world's axes.
void pick_start(out vec3 offset, out vec3 direction) {
    mat3 axes = mat3(births.placement);
    if (births.shape == MESH) {
        vec4 corners[3] = pick_triangle(random()).corners;
        vec3 first = axes * (corners[1] - corners[0]).xyz, second = axes * (corners[2] - corners[0]).xyz;
        vec2 shares = random_pair();
        if (shares.x + shares.y > 1.0) shares = 1.0 - shares;
        offset = axes * corners[0].xyz + shares.x * first + shares.y * second;
        direction = unit(cross(unit(first), unit(second))) * (determinant(axes) < 0.0 ? -1.0 : 1.0);
        return;
    }
    direction = direction_in_cap(random_pair(), births.least_y);
    vec3 level = direction_in_cap(vec2(1.0, random()), 0.0);
    offset = births.shape == BALL ? direction * pow(1.0 - random(), 1.0 / 3.0) : level * sqrt(random());
    offset = axes * offset * births.shape_radius;
    direction = unit(axes * direction);
}

void main() {
    uint birth = gl_GlobalInvocationID.x;
    if (birth >= births.count) return;
    seed = noise_hash(births.seed) + births.first_number + birth;
    // Births are spread over the step and the emitter's way in it, so a stream shows no clumps.
    float age = births.step * (1.0 - (float(birth) + 0.5) / float(births.count));
    vec4 unwinding = small_rotation(-age * births.spin);
    vec3 offset, direction;
    pick_start(offset, direction);
    offset = rotate(unwinding, offset);

    Particle particle;
    particle.position = births.placement[3].xyz - age * births.velocity + offset;
    particle.velocity = rotate(unwinding, direction) * mix(births.speed.x, births.speed.y, random());
    particle.velocity += births.inherited_velocity * (births.velocity + cross(births.spin, offset));
    particle.lifetime = mix(births.lifetime.x, births.lifetime.y, random());
    particle.age = 0.0;
    fly(particle, births.radius, age, 0.0);
    particles[(births.first_slot + birth) % particles.length()] = particle;
}
