// Mirror and refractive environment mapping.

// Converts roughness to the Blinn-Phong exponent of equal width (Walter et al., 2007, section 5.2).
float shininess_of(float roughness) {
    return max(2.0 / square(square(max(roughness, MIN_ROUGHNESS))) - 2.0, 1.0);
}

vec3 refracted_environment(Surface surface, vec3 to_eye, float ior) {
    float roughness = sqrt(transmitted_alpha(surface.roughness, ior));
    return environment_radiance(refract(-to_eye, surface.normal, 1.0 / ior), roughness);
}

// `direct_specular` is the punctual lights' highlight on a white mirror, which no environment map contains.
vec3 map_environment(Surface surface, vec3 to_eye, vec3 direct_specular) {
    vec3 reflected = environment_radiance(reflect(-to_eye, surface.normal), surface.roughness) + direct_specular;
    if (SHADING == MIRROR) return surface.base_color * reflected;
    vec3 refracted = refracted_environment(surface, to_eye, MATERIAL.ior);
    if (HAS_DISPERSION) {
        vec3 iors = dispersed_iors(MATERIAL.ior, MATERIAL.dispersion);
        refracted.r = refracted_environment(surface, to_eye, iors.r).r;
        refracted.b = refracted_environment(surface, to_eye, iors.b).b;
    }
    float fresnel = mix(f0_of_ior(MATERIAL.ior), 1.0, schlick_weight(dot(surface.normal, to_eye)));
    return mix(surface.base_color * refracted, reflected, fresnel);
}
