// glTF's metallic-roughness BRDF: a Lambertian lobe under a GGX microfacet lobe, with multiple scattering.
#ifndef ASHLAR_BRDF
#define ASHLAR_BRDF

#include <common.glsl>

// Below this, the highlight of a point light falls between pixels.
const float MIN_ROUGHNESS = 0.045;

// The material's parameters at one point, after texture sampling.
struct Surface {
    vec3 base_color;
    float metallic;
    float roughness;
    // These are a dielectric's reflectances at normal and at grazing incidence.
    vec3 dielectric_f0;
    float dielectric_f90;
    vec3 normal;
};

// The terms of the BRDF that depend on the view but not on the light.
struct Lobes {
    vec3 normal;
    vec3 to_eye;
    float n_dot_v;
    float roughness;
    vec3 f0;
    float f90;
    // This factor restores the energy that bounces between microfacets.
    vec3 multiple_scattering;
    // These are the directional albedos of the two lobes.
    vec3 specular_albedo;
    vec3 diffuse_albedo;
    // This fraction passes the specular layer and enters a dielectric's base.
    vec3 base_weight;
};

// This is the GGX normal distribution function, or NDF (Walter et al., "Microfacet Models for Refraction
// through Rough Surfaces", 2007).
float ggx_distribution(vec3 normal, vec3 halfway, float alpha) {
    // The cross product gives 1 - cos^2 without the cancellation that spoils sharp highlights.
    vec3 sine = cross(normal, halfway);
    return square(alpha / max(dot(sine, sine) + square(dot(normal, halfway) * alpha), 1e-12)) / PI;
}

// The visibility term is Smith's height-correlated masking and shadowing over 4 n.l n.v (Heitz,
// "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs", 2014).
float smith_visibility(float n_dot_v, float n_dot_l, float alpha) {
    float a2 = alpha * alpha;
    return 0.5 / (n_dot_l * sqrt(mix(n_dot_v * n_dot_v, 1.0, a2)) + n_dot_v * sqrt(mix(n_dot_l * n_dot_l, 1.0, a2)));
}

// Schlick's Fresnel approximation (1994) blends from f0 to f90 by this weight.
float schlick_weight(float cosine) {
    float rest = 1.0 - saturate(cosine);
    return square(square(rest)) * rest;
}

float f0_of_ior(float ior) {
    return square((ior - 1.0) / (ior + 1.0));
}

float clamped_n_dot_v(vec3 normal, vec3 to_eye) {
    return clamp(dot(normal, to_eye), 1e-4, 1.0);
}

// Returns the energy compensation (Turquin, "Practical multiple scattering compensation for microfacet
// models", 2019). `dfg` comes from the DFG LUT, and weighs f0 and f90 to give the single-scattering albedo.
vec3 multiple_scattering(vec3 f0, vec2 dfg) {
    return 1.0 + f0 * (1.0 / (dfg.x + dfg.y) - 1.0);
}

vec3 ggx_albedo(vec3 f0, float f90, vec2 dfg) {
    return (f0 * dfg.x + f90 * dfg.y) * multiple_scattering(f0, dfg);
}

void set_reflectance(inout Lobes lobes, vec3 f0, float f90, vec2 dfg) {
    lobes.f0 = f0;
    lobes.f90 = f90;
    lobes.multiple_scattering = multiple_scattering(f0, dfg);
    lobes.specular_albedo = ggx_albedo(f0, f90, dfg);
}

Lobes lobes_of(Surface surface, vec3 to_eye, vec2 dfg) {
    Lobes lobes;
    lobes.normal = surface.normal;
    lobes.to_eye = to_eye;
    lobes.n_dot_v = clamped_n_dot_v(surface.normal, to_eye);
    lobes.roughness = surface.roughness;
    vec3 f0 = mix(surface.dielectric_f0, surface.base_color, surface.metallic);
    set_reflectance(lobes, f0, mix(surface.dielectric_f90, 1.0, surface.metallic), dfg);

    // The base gets what the dielectric's reflection leaves.
    vec3 reflected = ggx_albedo(vec3(max_component(surface.dielectric_f0)), surface.dielectric_f90, dfg);
    lobes.base_weight = (1.0 - surface.metallic) * (1.0 - reflected);
    lobes.diffuse_albedo = surface.base_color * lobes.base_weight;
    return lobes;
}

// Evaluates the BRDF times n.l, which is the radiance towards the eye for each lux from `to_light`.
// `ndf_visibility` is the NDF times the visibility term.
vec3 reflect_light(Lobes lobes, vec3 to_light, float ndf_visibility) {
    vec3 fresnel = mix(lobes.f0, vec3(lobes.f90), schlick_weight(dot(to_light, unit(to_light + lobes.to_eye))));
    float n_dot_l = saturate(dot(lobes.normal, to_light));
    return (lobes.diffuse_albedo / PI + ndf_visibility * fresnel * lobes.multiple_scattering) * n_dot_l;
}

// Evaluates the isotropic BRDF times n.l.
vec3 reflect_light(Lobes lobes, vec3 to_light) {
    float alpha = square(max(lobes.roughness, MIN_ROUGHNESS));
    float visibility = smith_visibility(lobes.n_dot_v, saturate(dot(lobes.normal, to_light)), alpha);
    return reflect_light(lobes, to_light, ggx_distribution(lobes.normal, unit(to_light + lobes.to_eye), alpha) * visibility);
}

// Samples the GGX distribution of visible normals (VNDF) around +Z (Dupuy and Benyoub, "Sampling Visible
// GGX Normals with Spherical Caps", 2023).
vec3 sample_vndf(vec3 to_eye, vec2 alpha, vec2 random) {
    vec3 stretched = normalize(vec3(to_eye.xy * alpha, to_eye.z));
    float z = mix(1.0, -stretched.z, random.x);
    float angle = 2.0 * PI * random.y;
    vec3 halfway = stretched + vec3(sqrt(saturate(1.0 - z * z)) * vec2(cos(angle), sin(angle)), z);
    return unit(vec3(halfway.xy * alpha, halfway.z));
}

#endif
