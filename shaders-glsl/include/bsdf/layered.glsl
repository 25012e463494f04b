// The layered BSDF: clearcoat, sheen, iridescence, anisotropy and transmission over the base of
// `brdf.glsl`. Albedo scaling conserves energy: each layer takes its own albedo out of the light that
// passes down.
#ifndef ASHLAR_LAYERS
#define ASHLAR_LAYERS

#include "anisotropy.glsl"
#include "brdf.glsl"
#include "iridescence.glsl"
#include <lighting/ibl.glsl>
#include "sheen.glsl"
#include "translucency.glsl"

layout(constant_id = 60) const bool HAS_CLEARCOAT = false;
layout(constant_id = 61) const bool HAS_SHEEN = false;
layout(constant_id = 62) const bool HAS_IRIDESCENCE = false;
layout(constant_id = 63) const bool HAS_ANISOTROPY = false;
layout(constant_id = 64) const bool HAS_TRANSMISSION = false;
layout(constant_id = 65) const bool HAS_DIFFUSE_TRANSMISSION = false;
layout(constant_id = 66) const bool HAS_VOLUME = false;

struct Clearcoat {
    float strength;
    float roughness;
    vec3 normal;
};

// The parameters of the material's layers at one point. Only the enabled layers need values.
struct Layers {
    Clearcoat coat;
    Sheen sheen;
    ThinFilm film;
    Anisotropy anisotropy;
    Translucency translucency;
};

// The terms of the layered BSDF that depend on the view but not on the light.
struct LayeredBsdf {
    Lobes base;
    Lobes coat;
    SheenLobe sheen;
    // These fractions of light pass the clearcoat, and both the clearcoat and the sheen.
    float under_coat;
    float under_sheen;
    // These are the albedos of specular and of diffuse transmission.
    vec3 clear_albedo;
    vec3 scattered_albedo;
    // This factor restores the energy that bounces between the microfacets of rough glass.
    float transmission_compensation;
};

vec2 sample_dfg_lut(sampler2D table, float n_dot_v, float roughness) {
    return textureLod(table, dfg_lut_uv(n_dot_v, roughness), 0.0).xy;
}

LayeredBsdf layered_bsdf_of(Surface surface, Layers layers, vec3 to_eye, sampler2D dfg_lut) {
    LayeredBsdf stack;
    float n_dot_v = clamped_n_dot_v(surface.normal, to_eye);
    float roughness = HAS_ANISOTROPY ? isotropic_roughness(layers.anisotropy, surface.roughness) : surface.roughness;
    vec2 dfg = sample_dfg_lut(dfg_lut, n_dot_v, roughness);
    if (HAS_ANISOTROPY) {
        float cosine = isotropic_n_dot_v(layers.anisotropy, surface.roughness, to_eye, n_dot_v);
        vec2 masking_dfg = sample_dfg_lut(dfg_lut, cosine, roughness);
        dfg *= (masking_dfg.x + masking_dfg.y) / (dfg.x + dfg.y);
    }
    stack.base = lobes_of(surface, to_eye, dfg);
    if (HAS_IRIDESCENCE) apply_thin_film(stack.base, surface, layers.film, dfg);

    vec3 transmittance = HAS_VOLUME ? volume_transmittance(layers.translucency) : vec3(1.0);
    float clear = HAS_TRANSMISSION ? layers.translucency.clear : 0.0;
    float scattered = HAS_DIFFUSE_TRANSMISSION ? (1.0 - clear) * layers.translucency.scattered : 0.0;
    stack.clear_albedo = stack.base.diffuse_albedo * clear * transmittance;
    stack.scattered_albedo = stack.base.base_weight * layers.translucency.scattered_color * scattered * transmittance;
    stack.base.diffuse_albedo *= 1.0 - clear - scattered;

    if (HAS_TRANSMISSION) {
        float spread = sqrt(transmitted_alpha(surface.roughness, layers.translucency.ior));
        stack.transmission_compensation = multiple_scattering(vec3(1.0), sample_dfg_lut(dfg_lut, n_dot_v, spread)).g;
    }

    stack.under_coat = 1.0;
    if (HAS_CLEARCOAT) {
        Surface clearcoat = Surface(vec3(0.0), 0.0, layers.coat.roughness, vec3(f0_of_ior(1.5)), 1.0, layers.coat.normal);
        float facing = clamped_n_dot_v(clearcoat.normal, to_eye);
        stack.coat = lobes_of(clearcoat, to_eye, sample_dfg_lut(dfg_lut, facing, clearcoat.roughness));
        stack.under_coat -= layers.coat.strength * stack.coat.specular_albedo.g;
    }
    stack.under_sheen = stack.under_coat;
    if (HAS_SHEEN) {
        stack.sheen = sheen_lobe(surface.normal, to_eye, layers.sheen.roughness);
        stack.under_sheen *= 1.0 - max_component(layers.sheen.color) * stack.sheen.albedo;
    }
    return stack;
}

// Evaluates the BSDF times the cosine, for a light on either side of the surface.
vec3 scatter_light(LayeredBsdf stack, Layers layers, vec3 to_light) {
    Lobes base = stack.base;
    float n_dot_l = dot(base.normal, to_light);
    vec3 radiance = HAS_ANISOTROPY
        ? reflect_light(base, to_light, anisotropic_ndf_visibility(base, layers.anisotropy, to_light))
        : reflect_light(base, to_light);
    if (HAS_TRANSMISSION) {
        radiance += stack.clear_albedo * (stack.transmission_compensation * specular_btdf(base, layers.translucency.ior, to_light));
    }
    if (HAS_DIFFUSE_TRANSMISSION) radiance += stack.scattered_albedo * (saturate(-n_dot_l) / PI);
    radiance *= stack.under_sheen;
    if (HAS_SHEEN) radiance += layers.sheen.color * (stack.under_coat * reflect_light(stack.sheen, to_light));
    if (HAS_CLEARCOAT) radiance += layers.coat.strength * reflect_light(stack.coat, to_light);
    return radiance;
}

#endif
