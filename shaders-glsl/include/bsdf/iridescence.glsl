// Iridescence by thin-film interference (Belcour and Barla, "A Practical Extension to Microfacet Theory for
// the Modeling of Varying Iridescence", 2017), with the simplifications of KHR_materials_iridescence.
#ifndef ASHLAR_IRIDESCENCE
#define ASHLAR_IRIDESCENCE

#include "brdf.glsl"

struct ThinFilm {
    float strength;
    float ior;
    // This is in nanometres.
    float thickness;
};

// Evaluates the eye's spectral sensitivity in Fourier space, for an optical path difference (OPD) in
// nanometres and a phase shift. The numbers are the paper's Gaussian fits to the transformed CIE curves.
vec3 eval_sensitivity(float opd, vec3 phase) {
    const vec4 HEIGHTS = vec4(5.4856e-13, 4.4201e-13, 5.2481e-13, 9.7470e-14);
    const vec4 CENTERS = vec4(1.6810e6, 1.7953e6, 2.2084e6, 2.2399e6);
    const vec4 VARIANCES = vec4(4.3278e9, 9.3046e9, 6.6121e9, 4.5282e9);
    const mat3 RGB_FROM_XYZ = mat3(3.24045, -0.96927, 0.05564, -1.53714, 1.87601, -0.20403, -0.49853, 0.04156, 1.05723);
    const vec4 AREAS = HEIGHTS * sqrt(2.0 * PI * VARIANCES);
    float turns = 2.0 * PI * 1e-9 * opd;
    vec4 terms = AREAS * cos(CENTERS * turns + phase.xyzx) * exp(-square(turns) * VARIANCES);
    // Dividing by a flat spectrum's colour keeps a film of zero thickness from tinting anything.
    return RGB_FROM_XYZ * (terms.xyz + vec3(terms.w, 0.0, 0.0)) / (RGB_FROM_XYZ * (AREAS.xyz + vec3(AREAS.w, 0.0, 0.0)));
}

// Returns the Fresnel reflectance of `film` over a base with the reflectance `base_f0`.
vec3 thin_film_fresnel(ThinFilm film, vec3 base_f0, float cosine) {
    float inner_cosine = sqrt(saturate(1.0 - (1.0 - square(cosine)) / square(film.ior)));
    float top = mix(f0_of_ior(film.ior), 1.0, schlick_weight(cosine));
    vec3 root = sqrt(clamp(base_f0, 0.0, 0.9999));
    vec3 base_ior = (1.0 + root) / (1.0 - root);
    vec3 amplitude = (base_ior - film.ior) / (base_ior + film.ior);
    vec3 bottom = mix(amplitude * amplitude, vec3(1.0), schlick_weight(inner_cosine));

    // The Airy summation over the bounces inside the film stops at the second harmonic.
    float opd = 2.0 * film.ior * film.thickness * inner_cosine;
    vec3 phase = mix(vec3(PI), vec3(0.0), lessThan(base_ior, vec3(film.ior)));
    vec3 round_trip = min(top * bottom, 0.9999);
    vec3 from_inside = square(1.0 - top) * bottom / (1.0 - round_trip);
    vec3 first = 2.0 * (from_inside - (1.0 - top)) * sqrt(round_trip), second = first * sqrt(round_trip);
    return saturate(top + from_inside + first * eval_sensitivity(opd, phase) + second * eval_sensitivity(2.0 * opd, 2.0 * phase));
}

// Returns the f0 with which Schlick's approximation gives the film's reflectance at this angle.
vec3 thin_film_f0(ThinFilm film, vec3 base_f0, float cosine) {
    // Nearer to grazing, the curve hardly depends on f0, and solving for it only magnifies rounding.
    cosine = max(cosine, 0.1);
    float grazing = schlick_weight(cosine);
    return saturate((thin_film_fresnel(film, base_f0, cosine) - grazing) / (1.0 - grazing));
}

// A film absorbs nothing, so in each colour the base gets what the film does not reflect.
void apply_thin_film(inout Lobes lobes, Surface surface, ThinFilm film, vec2 dfg) {
    // A film fades out below a thickness of one nanometre.
    float strength = film.strength * saturate(film.thickness);
    vec3 dielectric = thin_film_f0(film, surface.dielectric_f0, lobes.n_dot_v);
    vec3 f0 = mix(dielectric, thin_film_f0(film, surface.base_color, lobes.n_dot_v), surface.metallic);
    set_reflectance(lobes, mix(lobes.f0, f0, strength), mix(lobes.f90, 1.0, strength), dfg);
    vec3 base_weight = (1.0 - surface.metallic) * (1.0 - ggx_albedo(dielectric, 1.0, dfg));
    lobes.base_weight = mix(lobes.base_weight, base_weight, strength);
    lobes.diffuse_albedo = surface.base_color * lobes.base_weight;
}

#endif
