// A particle's state, and its attributes over its lifetime.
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

// The parameters of size and rotation over lifetime, which sprites and mesh particles share.
struct Aging {
    uint size_count;
    float size_variation;
    float spin;
};

// Returns random number `index`, from 0 to 1, of the particle in `slot`. It is constant over the particle's life.
float particle_random(Particle particle, uint slot, uint index) {
    return noise_random(index, noise_hash(slot) + floatBitsToUint(particle.lifetime));
}

// Returns the two of `count` evenly spaced keys that `fraction` lies between, and the weight of the second.
uvec2 keys_around(float fraction, uint count, out float weight) {
    float place = fraction * float(count - 1);
    weight = fract(place);
    return min(uvec2(place) + uvec2(0, 1), count - 1);
}

float size_factor(Particle particle, uint slot, Aging aging) {
    return 1.0 - aging.size_variation * particle_random(particle, slot, 0);
}

float angle_of(Particle particle, uint slot, Aging aging) {
    if (aging.spin == 0.0) return 0.0;
    return 2.0 * PI * particle_random(particle, slot, 1)
        + aging.spin * (2.0 * particle_random(particle, slot, 2) - 1.0) * particle.age;
}

// Samples a spherical cap about +Y uniformly. `min_cosine` is the cosine of the cap's half angle.
vec3 direction_in_cap(vec2 random, float min_cosine) {
    float y = mix(1.0, min_cosine, random.x), azimuth = 2.0 * PI * random.y;
    return vec3(sqrt(max(1.0 - y * y, 0.0)) * vec2(cos(azimuth), sin(azimuth)), y).xzy;
}

#endif
