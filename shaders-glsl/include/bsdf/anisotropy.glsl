// The anisotropic GGX BRDF, as KHR_materials_anisotropy defines it.
#ifndef ASHLAR_ANISOTROPY
#define ASHLAR_ANISOTROPY

#include "brdf.glsl"

struct Anisotropy {
    float strength;
    // Reflections stretch along this unit tangent.
    vec3 direction;
};

// Returns the GGX alphas along the anisotropy's direction and across it.
vec2 anisotropic_alphas(Anisotropy anisotropy, float roughness) {
    float alpha = square(max(roughness, MIN_ROUGHNESS));
    return vec2(mix(alpha, 1.0, square(anisotropy.strength)), alpha);
}

// Returns the isotropic roughness that loses as much energy to multiple scattering. Of the power means of
// the two alphas, this one is the closest to the lobe's integral.
float isotropic_roughness(Anisotropy anisotropy, float roughness) {
    vec2 alphas = anisotropic_alphas(anisotropy, roughness);
    return pow(dot(pow(alphas, vec2(5.0 / 3.0)), vec2(0.5)), 3.0 / 10.0);
}

// Returns the n.v at which that isotropic roughness has the same masking as the anisotropic lobe.
float isotropic_n_dot_v(Anisotropy anisotropy, float roughness, vec3 to_eye, float n_dot_v) {
    vec2 alphas = anisotropic_alphas(anisotropy, roughness);
    float along = square(dot(to_eye, anisotropy.direction)), across = saturate(1.0 - square(n_dot_v) - along);
    float sine_squared = dot(vec2(along, across), alphas * alphas) / square(square(isotropic_roughness(anisotropy, roughness)));
    return n_dot_v * inversesqrt(square(n_dot_v) + sine_squared);
}

// Returns the anisotropic NDF times the Smith visibility (Heitz, "Understanding the Masking-Shadowing
// Function in Microfacet-Based BRDFs", 2014).
float anisotropic_ndf_visibility(Lobes lobes, Anisotropy anisotropy, vec3 to_light) {
    vec3 alphas = vec3(anisotropic_alphas(anisotropy, lobes.roughness), 1.0);
    mat3 axes = mat3(anisotropy.direction, cross(lobes.normal, anisotropy.direction), lobes.normal);
    vec3 eye = vec3((lobes.to_eye * axes).xy, lobes.n_dot_v), light = to_light * axes;
    vec3 slope = unit(to_light + lobes.to_eye) * axes / alphas;
    float distribution = 1.0 / (PI * alphas.x * alphas.y * square(max(dot(slope, slope), 1.0)));
    return distribution * 0.5 / (saturate(light.z) * length(eye * alphas) + eye.z * length(light * alphas));
}

// Bends the normal so that isotropic IBL looks stretched. It is the normal of a cylinder around the
// grooves, where that faces the eye (McAuley, "Rendering the World of Far Cry 4", 2015).
vec3 anisotropic_bent_normal(Lobes lobes, Anisotropy anisotropy) {
    vec3 groove = cross(lobes.normal, anisotropy.direction);
    vec3 facing = lobes.to_eye - groove * dot(groove, lobes.to_eye);
    return unit(mix(unit(facing), lobes.normal, square(square(1.0 - anisotropy.strength * (1.0 - lobes.roughness)))));
}

#endif
