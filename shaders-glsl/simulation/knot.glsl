// Cloth is knots and the links between them. Masses are counted in square metres of cloth.

struct Knot {
    // Where its velocity takes it in a moment. Links and contacts act on this, which damps them.
    vec3 ahead;
    // The inverse of the part of its mass that a link of priority 1 may count on.
    float share;
    vec3 position;
    float inverse_mass;
    vec3 velocity;
    float unused;
};

// How the air meets a knot. It is worked out once a step.
struct Breeze {
    vec4 normal;
    vec4 velocity;
};
