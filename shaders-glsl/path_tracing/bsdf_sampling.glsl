// The path tracer's BSDF: evaluation, importance sampling and pdf for the lobes of `bsdf/layered.glsl`. It adds
// rough refraction, which the rasteriser can only approximate.

#include <bsdf/layered.glsl>

struct Bsdf {
    LayeredBsdf stack;
    Layers layers;
    // The shading frame is the anisotropy direction, the bitangent and the normal. `eye` is in that frame.
    mat3 axes;
    vec3 eye;
    vec2 alphas;
    float transmission_alpha;
    // This is the relative IOR: that behind the surface over that in front. It is 1 for a thin wall.
    float eta;
    vec3 refracted_albedo;
    // These are the probabilities of sampling each lobe: diffuse, specular, transmission and diffuse transmission,
    // and then clearcoat and sheen.
    vec4 base_probabilities;
    vec2 layer_probabilities;
};

Bsdf make_bsdf(Surface surface, Layers layers, vec3 to_eye, float eta, sampler2D dfg_lut) {
    Bsdf bsdf;
    LayeredBsdf stack = layered_bsdf_of(surface, layers, to_eye, dfg_lut);
    vec3 normal = surface.normal, anisotropy = layers.anisotropy.direction;
    bsdf.axes = HAS_ANISOTROPY ? mat3(anisotropy, cross(normal, anisotropy), normal) : basis_around(normal);
    bsdf.eye = to_eye * bsdf.axes;
    bsdf.alphas = anisotropic_alphas(Anisotropy(HAS_ANISOTROPY ? layers.anisotropy.strength : 0.0, anisotropy), surface.roughness);
    bsdf.eta = HAS_TRANSMISSION && HAS_VOLUME ? eta : 1.0;
    float thin_alpha = max(transmitted_alpha(surface.roughness, layers.translucency.ior), square(MIN_ROUGHNESS));
    bsdf.transmission_alpha = bsdf.eta == 1.0 ? thin_alpha : bsdf.alphas.y;

    vec4 base = stack.under_sheen * vec4(
        max_component(stack.base.diffuse_albedo), max_component(stack.base.specular_albedo),
        max_component(stack.clear_albedo), max_component(stack.scattered_albedo));
    float coat = HAS_CLEARCOAT ? layers.coat.strength * stack.coat.specular_albedo.g : 0.0;
    float sheen = HAS_SHEEN ? stack.under_coat * max_component(layers.sheen.color) * stack.sheen.albedo : 0.0;
    // The square root favours faint lobes, since they are the sharp ones and reflect bright sources.
    bsdf.base_probabilities = sqrt(max(base, 0.0));
    bsdf.layer_probabilities = sqrt(max(vec2(coat, sheen), 0.0));
    float total = max(dot(bsdf.base_probabilities, vec4(1.0)) + dot(bsdf.layer_probabilities, vec2(1.0)), 1e-20);
    bsdf.base_probabilities /= total;
    bsdf.layer_probabilities /= total;

    bsdf.refracted_albedo = bsdf.eta == 1.0 ? vec3(0.0) : stack.clear_albedo * stack.under_sheen;
    if (bsdf.eta != 1.0) stack.clear_albedo = vec3(0.0);
    bsdf.stack = stack;
    bsdf.layers = layers;
    return bsdf;
}

// Returns the pdf of the GGX VNDF (distribution of visible normals), divided by dot(eye, half_vector).
float vndf_pdf_over_cosine(vec3 eye, vec3 half_vector, vec2 alphas) {
    vec3 slope = half_vector / vec3(alphas, 1.0);
    float distribution = 1.0 / (PI * alphas.x * alphas.y * square(max(dot(slope, slope), 1.0)));
    return half_vector.z > 0.0 ? 2.0 * distribution / (eye.z + length(eye * vec3(alphas, 1.0))) : 0.0;
}

float reflection_pdf(vec3 eye, vec3 light, vec2 alphas) {
    return 0.25 * vndf_pdf_over_cosine(eye, unit(eye + light), alphas);
}

// Returns the Fresnel reflectance from inside a medium, which reaches 1 at total internal reflection.
float internal_reflectance(float cosine, float eta) {
    return eta < 1.0 ? schlick_weight(sqrt(saturate(1.0 - (1.0 - square(cosine)) / square(eta)))) : 0.0;
}

// Returns the pdf of rough refraction (Walter et al., "Microfacet Models for Refraction through Rough Surfaces",
// 2007). Shadowing of the outgoing ray is left out, so the lobe equals its pdf and conserves energy.
float refraction_pdf(vec3 eye, vec3 light, float alpha, float eta) {
    vec3 half_vector = unit(eye + eta * light);
    half_vector *= sign(half_vector.z);
    float v_dot_h = dot(eye, half_vector), l_dot_h = dot(light, half_vector);
    float through = v_dot_h > 0.0 && l_dot_h < 0.0 ? v_dot_h * -l_dot_h * square(eta / (v_dot_h + eta * l_dot_h)) : 0.0;
    return through * vndf_pdf_over_cosine(eye, half_vector, vec2(alpha)) * (1.0 - internal_reflectance(v_dot_h, eta))
        + reflection_pdf(eye, light, vec2(alpha)) * internal_reflectance(dot(eye, unit(eye + light)), eta);
}

// Returns the BSDF times the cosine in rgb, and in w the pdf with which `sample_bsdf` gives `to_light`.
vec4 eval_bsdf(Bsdf bsdf, vec3 to_light) {
    vec3 light = to_light * bsdf.axes, radiance = scatter_light(bsdf.stack, bsdf.layers, to_light);
    float pdf = (bsdf.base_probabilities.x * saturate(light.z) + bsdf.base_probabilities.w * saturate(-light.z)) / PI;
    pdf += bsdf.base_probabilities.y * reflection_pdf(bsdf.eye, light, bsdf.alphas);
    if (HAS_TRANSMISSION) {
        float transmission_pdf = bsdf.eta == 1.0
            ? reflection_pdf(bsdf.eye, vec3(light.xy, -light.z), vec2(bsdf.transmission_alpha))
            : refraction_pdf(bsdf.eye, light, bsdf.transmission_alpha, bsdf.eta);
        pdf += bsdf.base_probabilities.z * transmission_pdf;
        radiance += bsdf.refracted_albedo * transmission_pdf;
    }
    if (HAS_CLEARCOAT) {
        mat3 axes = basis_around(bsdf.layers.coat.normal);
        vec2 alphas = vec2(square(max(bsdf.layers.coat.roughness, MIN_ROUGHNESS)));
        pdf += bsdf.layer_probabilities.x * reflection_pdf(bsdf.stack.base.to_eye * axes, to_light * axes, alphas);
    }
    if (HAS_SHEEN) {
        SheenLobe unit_albedo = bsdf.stack.sheen;
        unit_albedo.albedo = 1.0;
        pdf += bsdf.layer_probabilities.y * reflect_light(unit_albedo, to_light);
    }
    return vec4(radiance, pdf);
}

// Samples a direction: cosine-weighted for the diffuse lobes and sheen, and by the VNDF for the GGX lobes.
// `fresnel_random` chooses between reflection and refraction.
vec3 sample_bsdf(Bsdf bsdf, vec2 random, float fresnel_random) {
    const uint DIFFUSE = 0, SPECULAR = 1, TRANSMISSION = 2, DIFFUSE_TRANSMISSION = 3, CLEARCOAT = 4, SHEEN = 5;
    // The number that picks the lobe is rescaled and used again, which keeps its stratification.
    uint lobe = DIFFUSE;
    float start = 0.0, chosen_start = 0.0, chosen_probability = 1.0;
    [[unroll]] for (uint next = DIFFUSE; next <= SHEEN; next++) {
        float probability = next < CLEARCOAT ? bsdf.base_probabilities[next & 3] : bsdf.layer_probabilities[next & 1];
        if (probability > 0.0 && random.x >= start) lobe = next, chosen_start = start, chosen_probability = probability;
        start += probability;
    }
    random.x = min((random.x - chosen_start) / chosen_probability, 0.999999);

    if (lobe == DIFFUSE || lobe == DIFFUSE_TRANSMISSION || lobe == SHEEN) {
        vec2 disc = sqrt(random.x) * vec2(cos(2.0 * PI * random.y), sin(2.0 * PI * random.y));
        float cosine = sqrt(1.0 - random.x);
        vec3 across = mat2x3(bsdf.axes) * disc;
        if (HAS_SHEEN && lobe == SHEEN) across = (across - bsdf.stack.sheen.shear * cosine) / bsdf.stack.sheen.scale;
        return normalize(across + bsdf.axes[2] * (lobe == DIFFUSE_TRANSMISSION ? -cosine : cosine));
    }
    mat3 axes = bsdf.axes;
    vec2 alphas = lobe == TRANSMISSION ? vec2(bsdf.transmission_alpha) : bsdf.alphas;
    if (HAS_CLEARCOAT && lobe == CLEARCOAT) {
        axes = basis_around(bsdf.layers.coat.normal);
        alphas = vec2(square(max(bsdf.layers.coat.roughness, MIN_ROUGHNESS)));
    }
    vec3 eye = bsdf.stack.base.to_eye * axes, half_vector = sample_vndf(eye, alphas, random);
    vec3 light = reflect(-eye, half_vector);
    if (HAS_TRANSMISSION && lobe == TRANSMISSION) {
        if (bsdf.eta == 1.0) light.z = -light.z;
        else if (fresnel_random >= internal_reflectance(dot(eye, half_vector), bsdf.eta)) light = refract(-eye, half_vector, 1.0 / bsdf.eta);
    }
    return unit(axes * light);
}
