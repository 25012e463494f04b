struct Sphere {
    vec3 position;
    float radius;
    vec3 velocity;
    float inverse_mass;
    vec3 spin;
    uint material;
    vec4 rotation;
};

// What a sphere shows its neighbours: how it will move if its contacts push as they last did.
struct Forecast {
    vec3 position;
    float radius;
    vec3 velocity;
    // The inverse of the part of its mass that each of its contacts may count on.
    float share;
    // Times the radius.
    vec3 spin;
    float unused;
};

// Both spheres of a pair keep one, and work out equal and opposite impulses.
struct Contact {
    // What the next substep starts from.
    vec3 impulse;
    uint other;
};
