// glTF's metallic-roughness reflection, as functions of values that are already sampled.
#ifndef ASHLAR_BRDF
#define ASHLAR_BRDF

#include <common.glsl>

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
    // The share that gets past the reflection and into a dielectric's base.
    vec3 base_share;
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

float f0_of_ior(float ior) {
    return square((ior - 1.0) / (ior + 1.0));
}

float facing_ratio(vec3 normal, vec3 to_eye) {
    return clamp(dot(normal, to_eye), 1e-4, 1.0);
}

// Turquin, "Practical multiple scattering compensation for microfacet models", 2019.
// `albedo_terms` weigh f0 and f90 to give the albedo of one bounce at this angle and roughness.
vec3 multiple_scattering(vec3 f0, vec2 albedo_terms) {
    return 1.0 + f0 * (1.0 / (albedo_terms.x + albedo_terms.y) - 1.0);
}

vec3 ggx_albedo(vec3 f0, float f90, vec2 albedo_terms) {
    return (f0 * albedo_terms.x + f90 * albedo_terms.y) * multiple_scattering(f0, albedo_terms);
}

void set_reflectance(inout Lobes lobes, vec3 f0, float f90, vec2 albedo_terms) {
    lobes.f0 = f0;
    lobes.f90 = f90;
    lobes.multiple_scattering = multiple_scattering(f0, albedo_terms);
    lobes.specular_albedo = ggx_albedo(f0, f90, albedo_terms);
}

Lobes lobes_of(Surface surface, vec3 to_eye, vec2 albedo_terms) {
    Lobes lobes;
    lobes.normal = surface.normal;
    lobes.to_eye = to_eye;
    lobes.n_dot_v = facing_ratio(surface.normal, to_eye);
    lobes.roughness = surface.roughness;
    vec3 f0 = mix(surface.dielectric_f0, surface.base_color, surface.metallic);
    set_reflectance(lobes, f0, mix(surface.dielectric_f90, 1.0, surface.metallic), albedo_terms);

    // The base gets what the dielectric's reflection leaves.
    vec3 reflected = ggx_albedo(vec3(max_component(surface.dielectric_f0)), surface.dielectric_f90, albedo_terms);
    lobes.base_share = (1.0 - surface.metallic) * (1.0 - reflected);
    lobes.diffuse_albedo = surface.base_color * lobes.base_share;
    return lobes;
}

// The radiance towards the eye for each lux that arrives from `to_light`. `microfacets` is their
// distribution times their visibility.
vec3 reflect_light(Lobes lobes, vec3 to_light, float microfacets) {
    vec3 fresnel = mix(lobes.f0, vec3(lobes.f90), schlick_weight(dot(to_light, unit(to_light + lobes.to_eye))));
    float n_dot_l = saturate(dot(lobes.normal, to_light));
    return (lobes.diffuse_albedo / PI + microfacets * fresnel * lobes.multiple_scattering) * n_dot_l;
}

// The same, for microfacets that are alike in every direction.
vec3 reflect_light(Lobes lobes, vec3 to_light) {
    float alpha = square(max(lobes.roughness, MIN_ROUGHNESS));
    float visibility = smith_visibility(lobes.n_dot_v, saturate(dot(lobes.normal, to_light)), alpha);
    return reflect_light(lobes, to_light, ggx_distribution(lobes.normal, unit(to_light + lobes.to_eye), alpha) * visibility);
}

// A microfacet normal that is visible from `to_eye`, around +Z (Dupuy and Benyoub, "Sampling
// Visible GGX Normals with Spherical Caps", 2023).
vec3 sample_visible_normal(vec3 to_eye, vec2 alpha, vec2 random) {
    vec3 stretched = normalize(vec3(to_eye.xy * alpha, to_eye.z));
    float z = mix(1.0, -stretched.z, random.x);
    float angle = 2.0 * PI * random.y;
    vec3 halfway = stretched + vec3(sqrt(saturate(1.0 - z * z)) * vec2(cos(angle), sin(angle)), z);
    return unit(vec3(halfway.xy * alpha, halfway.z));
}

#endif
