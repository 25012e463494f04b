// Light that goes through a surface, clearly or scattered, and through the volume behind it.
#ifndef ASHLAR_TRANSLUCENCY
#define ASHLAR_TRANSLUCENCY

#include "brdf.glsl"

struct Translucency {
    // The share of the base that is clear, and the share of the rest that scatters through.
    float clear;
    float scattered;
    vec3 scattered_color;
    // What blurs the view through it. Unlike a highlight's, it is not widened by anti-aliasing.
    float roughness;
    float ior;
    float dispersion;
    // In metres, and in halvings for each metre.
    float thickness;
    vec3 absorption;
};

// The Beer-Lambert law.
vec3 volume_transmittance(Translucency translucency) {
    return exp2(-translucency.absorption * translucency.thickness);
}

// The indices for red, green and blue. By its definition, 20 / Abbe number scales their spread.
vec3 dispersed_iors(float ior, float dispersion) {
    return max(ior + vec3(-0.5, 0.0, 0.5) * ((ior - 1.0) * dispersion / 20.0), 1.0);
}

// The alpha of the reflection that spreads light as widely as two rough faces of glass do. Each
// turns a ray by (ior - 1) times its slope, where a mirror turns it by twice that slope.
float transmitted_alpha(float roughness, float ior) {
    return square(roughness) * min((ior - 1.0) * sqrt(0.5), 1.0);
}

// What white glass sends towards the eye for each lux from behind: the reflection of the light's
// mirror image, as in KHR_materials_transmission.
float transmit_light(Lobes lobes, float ior, vec3 to_light) {
    float n_dot_l = saturate(-dot(lobes.normal, to_light));
    float alpha = max(transmitted_alpha(lobes.roughness, ior), square(MIN_ROUGHNESS));
    vec3 halfway = unit(reflect(to_light, lobes.normal) + lobes.to_eye);
    return ggx_distribution(lobes.normal, halfway, alpha) * smith_visibility(lobes.n_dot_v, n_dot_l, alpha) * n_dot_l;
}

#endif
