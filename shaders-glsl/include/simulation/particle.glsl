#ifndef ASHLAR_PARTICLE
#define ASHLAR_PARTICLE

#include <common.glsl>
#include <noise.glsl>

struct Particle {
    vec3 position;
    float age;
    vec3 velocity;
    float lifetime;
};

// How a particle looks over its life, whatever it is drawn as.
struct Aging {
    uint size_count;
    float size_variation;
    float spin;
};

// Number `index` of those that stay the same for the life of the particle in `slot`, from 0 to 1.
float trait(Particle particle, uint slot, uint index) {
    return noise_random(index, noise_hash(slot) + floatBitsToUint(particle.lifetime));
}

// The two of `count` evenly spread keys that `share` lies between, and the weight of the second.
uvec2 keys_around(float share, uint count, out float weight) {
    float place = share * float(count - 1);
    weight = fract(place);
    return min(uvec2(place) + uvec2(0, 1), count - 1);
}

float size_factor(Particle particle, uint slot, Aging aging) {
    return 1.0 - aging.size_variation * trait(particle, slot, 0);
}

float angle_of(Particle particle, uint slot, Aging aging) {
    if (aging.spin == 0.0) return 0.0;
    return 2.0 * PI * trait(particle, slot, 1) + aging.spin * (2.0 * trait(particle, slot, 2) - 1.0) * particle.age;
}

// Spreads the unit square evenly over the directions whose Y is at least `least_y`.
vec3 direction_in_cap(vec2 random, float least_y) {
    float y = mix(1.0, least_y, random.x), bearing = 2.0 * PI * random.y;
    return vec3(sqrt(max(1.0 - y * y, 0.0)) * vec2(cos(bearing), sin(bearing)), y).xzy;
}

#endif
