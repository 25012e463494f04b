struct Sphere {
    vec3 position;
    float radius;
    vec3 velocity;
    float inverse_mass;
    vec3 spin;
    uint material;
    vec4 rotation;
};

// The state that a sphere's neighbours read: its predicted motion under the warm-start impulses.
struct Prediction {
    vec3 position;
    float radius;
    vec3 velocity;
    // The inverse of the part of its mass that mass splitting gives to each contact.
    float split_inverse_mass;
    // The angular velocity times the radius.
    vec3 spin;
    float unused;
};

// Both spheres of a pair store the contact, and compute equal and opposite impulses.
struct Contact {
    // The warm-start impulse for the next substep.
    vec3 impulse;
    uint other;
};
