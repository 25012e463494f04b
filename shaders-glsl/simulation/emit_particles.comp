#version 460
// Spawns particles. They take the slots of a ring buffer in turn, so there is no free list and there are no
// atomics.

#include "particle_integration.glsl"

const uint SPHERE = 0, CONE = 1, MESH = 2;

struct SourceTriangle {
    // The first corner's w is the area CDF: the fraction of the mesh's area in this and all earlier triangles.
    vec4 corners[3];
};

layout(local_size_x = 128) in;
layout(set = 1, binding = 3) writeonly buffer Particles { Particle particles[]; };
layout(set = 1, binding = 4) readonly buffer Triangles { SourceTriangle triangles[]; };
layout(set = 1, binding = 5) uniform Emission {
    // The emitter's transform at the end of the step.
    mat4 placement;
    vec3 velocity;
    float inherited_velocity;
    vec3 spin;
    float step;
    vec2 lifetime;
    vec2 speed;
    uint shape;
    float shape_radius;
    float min_cosine;
    float radius;
    uint count;
    uint first_slot;
    uint first_number;
    uint seed;
} emission;

uint seed, random_count = 0;
float random() { return noise_random(random_count++, seed); }
vec2 random_pair() { return vec2(random(), random()); }

SourceTriangle sample_triangle(float cdf) {
    uint low = 0, high = triangles.length() - 1;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (triangles[middle].corners[0].w > cdf) high = middle; else low = middle + 1;
    }
    return triangles[low];
}

// Samples the emitter's shape. Both results are along the world's axes.
void sample_shape(out vec3 offset, out vec3 direction) {
    mat3 axes = mat3(emission.placement);
    if (emission.shape == MESH) {
        vec4 corners[3] = sample_triangle(random()).corners;
        vec3 first = axes * (corners[1] - corners[0]).xyz, second = axes * (corners[2] - corners[0]).xyz;
        vec2 barycentrics = random_pair();
        if (barycentrics.x + barycentrics.y > 1.0) barycentrics = 1.0 - barycentrics;
        offset = axes * corners[0].xyz + barycentrics.x * first + barycentrics.y * second;
        direction = unit(cross(unit(first), unit(second))) * (determinant(axes) < 0.0 ? -1.0 : 1.0);
        return;
    }
    direction = direction_in_cap(random_pair(), emission.min_cosine);
    vec3 on_circle = direction_in_cap(vec2(1.0, random()), 0.0);
    offset = emission.shape == SPHERE ? direction * pow(1.0 - random(), 1.0 / 3.0) : on_circle * sqrt(random());
    offset = axes * offset * emission.shape_radius;
    direction = unit(axes * direction);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= emission.count) return;
    seed = noise_hash(emission.seed) + emission.first_number + index;
    // Spawn times are spread over the step, and positions over the emitter's motion in it, so a stream does not
    // clump.
    float age = emission.step * (1.0 - (float(index) + 0.5) / float(emission.count));
    vec4 rewind = small_rotation(-age * emission.spin);
    vec3 offset, direction;
    sample_shape(offset, direction);
    offset = rotate(rewind, offset);

    Particle particle;
    particle.position = emission.placement[3].xyz - age * emission.velocity + offset;
    particle.velocity = rotate(rewind, direction) * mix(emission.speed.x, emission.speed.y, random());
    particle.velocity += emission.inherited_velocity * (emission.velocity + cross(emission.spin, offset));
    particle.lifetime = mix(emission.lifetime.x, emission.lifetime.y, random());
    particle.age = 0.0;
    integrate(particle, emission.radius, age, 0.0);
    particles[(emission.first_slot + index) % particles.length()] = particle;
}
