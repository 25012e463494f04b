// Tonemapping operators, from exposed HDR colour to the display's range. Both are linear, with sRGB primaries.
#ifndef ASHLAR_TONE_CURVES
#define ASHLAR_TONE_CURVES

#include <common.glsl>

// Khronos PBR Neutral (2024): base colours come through unchanged until they near white.
vec3 neutral_curve(vec3 light) {
    const float F90 = 0.04, KNEE = 0.8 - F90, DESATURATION = 0.15;
    float min_channel = min(min(light.r, light.g), min(light.b, 2.0 * F90));
    light -= min_channel - square(min_channel) / (4.0 * F90);
    float peak = max_component(light);
    if (peak <= KNEE) return light;
    float compressed = 1.0 - square(1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mix(vec3(compressed), light * (compressed / peak), 1.0 / (DESATURATION * (peak - compressed) + 1.0));
}

// Stephen Hill's fit of the ACES reference and output transforms. The matrices are given by rows.
vec3 aces_curve(vec3 light) {
    const mat3 INPUT = mat3(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    const mat3 OUTPUT = mat3(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602);
    vec3 x = light * INPUT;
    return (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.4329510) + 0.238081) * OUTPUT;
}

// Troy Sobotka's AgX, with Benjamin Wrensch's polynomial for its sigmoid. The matrices are given by columns.
vec3 agx_curve(vec3 light) {
    const mat3 INSET = mat3(0.8424791, 0.0423282, 0.0423757, 0.0784336, 0.8784686, 0.0784336, 0.0792237, 0.0791661, 0.8791430);
    const mat3 OUTSET = mat3(1.1968790, -0.0528969, -0.0529716, -0.0980209, 1.1519031, -0.0980435, -0.0990297, -0.0989612, 1.1510737);
    const float MIN_EV = -12.47393, MAX_EV = 4.026069;
    vec3 x = saturate((log2(max(INSET * light, 1e-10)) - MIN_EV) / (MAX_EV - MIN_EV));
    vec3 encoded = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    return pow(max(OUTSET * encoded, 0.0), vec3(2.2));
}

// Reinhard et al., "Photographic Tone Reproduction for Digital Images", 2002, on each channel.
vec3 reinhard_curve(vec3 light) {
    return light / (1.0 + light);
}

// A reversible tonemap uses PBR Neutral's shoulder to compress what lies above `SHOULDER` to below `ceiling`.
const float SHOULDER = 0.76;

vec3 compress_highlights(vec3 light, float ceiling) {
    float peak = max_component(light), room = ceiling - SHOULDER;
    return peak <= SHOULDER ? light : light * ((ceiling - square(room) / (peak - SHOULDER + room)) / peak);
}

// Undoes `compress_highlights` with a ceiling of 1.
vec3 expand_highlights(vec3 color) {
    const float ROOM = 1.0 - SHOULDER;
    float peak = max_component(color);
    return peak <= SHOULDER ? color : color * ((square(ROOM) / max(1.0 - peak, 1e-7) + SHOULDER - ROOM) / peak);
}

#endif
