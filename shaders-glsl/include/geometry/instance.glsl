#ifndef ASHLAR_INSTANCE
#define ASHLAR_INSTANCE

struct InstanceData {
    // The rows of the matrix to the world, with the high part of the translation.
    vec4 rows[3];
    vec3 translation_low;
    uint material;
};

#endif
