// A punctual light. The falloffs are those that KHR_lights_punctual recommends.
#ifndef ASHLAR_LIGHT
#define ASHLAR_LIGHT

#include <common.glsl>

struct LightData {
    vec3 offset;
    float inverse_range_squared;
    vec3 intensity;
    // A spot's falloff is linear in the cosine, with this scale and bias, and then squared.
    float cone_scale;
    vec3 direction;
    float cone_bias;
    uint first_map;
    uint map_count;
    uvec2 padding;
};

// This window fades a light out towards its range, and is negative beyond it.
float range_window(LightData light, float distance_squared) {
    return 1.0 - square(distance_squared * light.inverse_range_squared);
}

float spot_attenuation(LightData light, vec3 to_light) {
    return square(saturate(light.cone_bias - light.cone_scale * dot(light.direction, to_light)));
}

#endif
