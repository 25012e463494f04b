// A row of the GPU scene's instance table.
#ifndef ASHLAR_INSTANCE
#define ASHLAR_INSTANCE

struct InstanceData {
    // These are the rows of the model matrix, with the high part of the translation.
    vec4 rows[3];
    vec3 translation_low;
    uint material;
};

#endif
