// glTF's metallic-roughness reflection, as functions of values that are already sampled.
#ifndef ASHLAR_BRDF
#define ASHLAR_BRDF

#include "common.glsl"

// Below this, the highlight of a point light falls between pixels.
const float MIN_ROUGHNESS = 0.045;

// A material at one point.
struct Surface {
    vec3 base_color;
    float metallic;
    float roughness;
    // A dielectric's reflectance head-on, and at a grazing angle.
    vec3 dielectric_f0;
    float dielectric_f90;
    vec3 normal;
};

// A surface as one viewer sees it: all that does not depend on the light.
struct Lobes {
    vec3 normal;
    vec3 to_eye;
    float n_dot_v;
    float roughness;
    vec3 f0;
    float f90;
    // Makes up for the light that bounces between microfacets.
    vec3 multiple_scattering;
    // The shares of even light from all around that each lobe reflects.
    vec3 specular_albedo;
    vec3 diffuse_albedo;
};

// Walter et al., "Microfacet Models for Refraction through Rough Surfaces", 2007.
float ggx_distribution(vec3 normal, vec3 halfway, float alpha) {
    // The cross product gives 1 - cos^2 without the cancellation that spoils sharp highlights.
    vec3 sine = cross(normal, halfway);
    return square(alpha / max(dot(sine, sine) + square(dot(normal, halfway) * alpha), 1e-12)) / PI;
}

// Height-correlated masking and shadowing over 4 n.l n.v (Heitz, "Understanding the
// Masking-Shadowing Function in Microfacet-Based BRDFs", 2014).
float smith_visibility(float n_dot_v, float n_dot_l, float alpha) {
    float a2 = alpha * alpha;
    return 0.5 / (n_dot_l * sqrt(mix(n_dot_v * n_dot_v, 1.0, a2)) + n_dot_v * sqrt(mix(n_dot_l * n_dot_l, 1.0, a2)));
}

// How far reflectance has gone from f0 to f90 (Schlick, 1994).
float schlick_weight(float cosine) {
    float rest = 1.0 - saturate(cosine);
    return square(square(rest)) * rest;
}

float facing_ratio(vec3 normal, vec3 to_eye) {
    return clamp(dot(normal, to_eye), 1e-4, 1.0);
}

// `albedo_terms` weigh f0 and f90 to give the GGX lobe's albedo at this angle and roughness.
Lobes lobes_of(Surface surface, vec3 to_eye, vec2 albedo_terms) {
    Lobes lobes;
    lobes.normal = surface.normal;
    lobes.to_eye = to_eye;
    lobes.n_dot_v = facing_ratio(surface.normal, to_eye);
    lobes.roughness = surface.roughness;
    lobes.f0 = mix(surface.dielectric_f0, surface.base_color, surface.metallic);
    lobes.f90 = mix(surface.dielectric_f90, 1.0, surface.metallic);

    // Turquin, "Practical multiple scattering compensation for microfacet models", 2019.
    float lost = 1.0 / (albedo_terms.x + albedo_terms.y) - 1.0;
    lobes.multiple_scattering = 1.0 + lobes.f0 * lost;
    lobes.specular_albedo = (lobes.f0 * albedo_terms.x + lobes.f90 * albedo_terms.y) * lobes.multiple_scattering;

    // The base gets what the dielectric's reflection leaves.
    float f0 = max_component(surface.dielectric_f0);
    float reflected = (f0 * albedo_terms.x + surface.dielectric_f90 * albedo_terms.y) * (1.0 + f0 * lost);
    lobes.diffuse_albedo = surface.base_color * ((1.0 - surface.metallic) * (1.0 - reflected));
    return lobes;
}

// The radiance towards the eye for each lux that arrives from `to_light`.
vec3 reflect_light(Lobes lobes, vec3 to_light) {
    float n_dot_l = saturate(dot(lobes.normal, to_light));
    vec3 halfway = unit(to_light + lobes.to_eye);
    float alpha = square(max(lobes.roughness, MIN_ROUGHNESS));
    float microfacets = ggx_distribution(lobes.normal, halfway, alpha) * smith_visibility(lobes.n_dot_v, n_dot_l, alpha);
    vec3 fresnel = mix(lobes.f0, vec3(lobes.f90), schlick_weight(dot(to_light, halfway)));
    return (lobes.diffuse_albedo / PI + microfacets * fresnel * lobes.multiple_scattering) * n_dot_l;
}

// A microfacet normal that is visible from `to_eye`, around +Z (Dupuy and Benyoub, "Sampling
// Visible GGX Normals with Spherical Caps", 2023).
vec3 sample_visible_normal(vec3 to_eye, float alpha, vec2 random) {
    vec3 stretched = normalize(vec3(to_eye.xy * alpha, to_eye.z));
    float z = mix(1.0, -stretched.z, random.x);
    float angle = 2.0 * PI * random.y;
    vec3 halfway = stretched + vec3(sqrt(saturate(1.0 - z * z)) * vec2(cos(angle), sin(angle)), z);
    return unit(vec3(halfway.xy * alpha, halfway.z));
}

#endif
