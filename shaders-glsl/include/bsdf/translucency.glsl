// The BTDF: specular and diffuse transmission, with volume absorption and dispersion.
#ifndef ASHLAR_TRANSLUCENCY
#define ASHLAR_TRANSLUCENCY

#include "brdf.glsl"

struct Translucency {
    // `clear` is the specular transmission factor. `scattered` is the diffuse transmission factor of the rest.
    float clear;
    float scattered;
    vec3 scattered_color;
    // This roughness blurs the refraction. Specular anti-aliasing does not widen it.
    float roughness;
    float ior;
    float dispersion;
    // The thickness is in metres, and the absorption is in halvings per metre.
    float thickness;
    vec3 absorption;
};

// This is the Beer-Lambert law.
vec3 volume_transmittance(Translucency translucency) {
    return exp2(-translucency.absorption * translucency.thickness);
}

// Returns the IORs for red, green and blue. `dispersion` is 20 over the Abbe number.
vec3 dispersed_iors(float ior, float dispersion) {
    return max(ior + vec3(-0.5, 0.0, 0.5) * ((ior - 1.0) * dispersion / 20.0), 1.0);
}

// Returns the GGX alpha of a reflection that spreads light as widely as two rough faces of glass do. Each
// face turns a ray by (ior - 1) times its slope, where a mirror turns it by twice that slope.
float transmitted_alpha(float roughness, float ior) {
    return square(roughness) * min((ior - 1.0) * sqrt(0.5), 1.0);
}

// Evaluates the thin-walled specular BTDF times the cosine. As in KHR_materials_transmission, it is the
// BRDF for the light's mirror image.
float specular_btdf(Lobes lobes, float ior, vec3 to_light) {
    float n_dot_l = saturate(-dot(lobes.normal, to_light));
    float alpha = max(transmitted_alpha(lobes.roughness, ior), square(MIN_ROUGHNESS));
    vec3 halfway = unit(reflect(to_light, lobes.normal) + lobes.to_eye);
    return ggx_distribution(lobes.normal, halfway, alpha) * smith_visibility(lobes.n_dot_v, n_dot_l, alpha) * n_dot_l;
}

#endif
