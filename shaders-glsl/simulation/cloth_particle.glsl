// Cloth is particles joined by distance constraints. Masses are measured in square metres of cloth.

struct ClothParticle {
    // The position extrapolated by `look_ahead`. Constraints and contacts act on it, which damps them.
    vec3 predicted;
    // The inverse of the part of its mass that mass splitting gives to a constraint of priority 1.
    float split_inverse_mass;
    vec3 position;
    float inverse_mass;
    vec3 velocity;
    float unused;
};

// The cloth's normal and the air's velocity at a particle. They are sampled once a step.
struct AirSample {
    vec4 normal;
    vec4 velocity;
};
