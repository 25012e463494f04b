// Picks directions for the lobes of `layers.glsl`, and adds the one that a rasteriser cannot have:
// true refraction.

#include <bsdf/layered.glsl>

struct Scatterer {
    Stack stack;
    Layers layers;
    // Along the grain, across it, and the normal. The eye is in those axes.
    mat3 axes;
    vec3 eye;
    vec2 alphas;
    float clear_alpha;
    // The index behind the surface over that in front, or 1 for a thin wall.
    float eta;
    vec3 refracted_albedo;
    // The chances of the matte, glossy, clear and scattered lobes, and of the coat's and the sheen's.
    vec4 base_chances;
    vec2 layer_chances;
};

Scatterer scatterer_of(Surface surface, Layers layers, vec3 to_eye, float eta, sampler2D dfg_lut) {
    Scatterer it;
    Stack stack = stack_of(surface, layers, to_eye, dfg_lut);
    vec3 normal = surface.normal, anisotropy = layers.anisotropy.direction;
    it.axes = HAS_ANISOTROPY ? mat3(anisotropy, cross(normal, anisotropy), normal) : basis_around(normal);
    it.eye = to_eye * it.axes;
    it.alphas = grain_alphas(Anisotropy(HAS_ANISOTROPY ? layers.anisotropy.strength : 0.0, anisotropy), surface.roughness);
    it.eta = HAS_TRANSMISSION && HAS_VOLUME ? eta : 1.0;
    float thin_alpha = max(transmitted_alpha(surface.roughness, layers.translucency.ior), square(MIN_ROUGHNESS));
    it.clear_alpha = it.eta == 1.0 ? thin_alpha : it.alphas.y;

    vec4 base = stack.under_sheen * vec4(
        max_component(stack.base.diffuse_albedo), max_component(stack.base.specular_albedo),
        max_component(stack.clear_albedo), max_component(stack.scattered_albedo));
    float coat = HAS_CLEARCOAT ? layers.coat.strength * stack.coat.specular_albedo.g : 0.0;
    float sheen = HAS_SHEEN ? stack.under_coat * max_component(layers.sheen.color) * stack.sheen.albedo : 0.0;
    // The root favours faint lobes, since they are the sharp ones and mirror bright things.
    it.base_chances = sqrt(max(base, 0.0));
    it.layer_chances = sqrt(max(vec2(coat, sheen), 0.0));
    float total = max(dot(it.base_chances, vec4(1.0)) + dot(it.layer_chances, vec2(1.0)), 1e-20);
    it.base_chances /= total;
    it.layer_chances /= total;

    it.refracted_albedo = it.eta == 1.0 ? vec3(0.0) : stack.clear_albedo * stack.under_sheen;
    if (it.eta != 1.0) stack.clear_albedo = vec3(0.0);
    it.stack = stack;
    it.layers = layers;
    return it;
}

// The density of the microfacet normals that `eye` sees, over their cosine with it.
float visible_facets(vec3 eye, vec3 facet, vec2 alphas) {
    vec3 slope = facet / vec3(alphas, 1.0);
    float distribution = 1.0 / (PI * alphas.x * alphas.y * square(max(dot(slope, slope), 1.0)));
    return facet.z > 0.0 ? 2.0 * distribution / (eye.z + length(eye * vec3(alphas, 1.0))) : 0.0;
}

float reflection_density(vec3 eye, vec3 light, vec2 alphas) {
    return 0.25 * visible_facets(eye, unit(eye + light), alphas);
}

// From inside, a facet keeps more light in as the way out nears grazing, and all beyond that.
float inner_reflectance(float cosine, float eta) {
    return eta < 1.0 ? schlick_weight(sqrt(saturate(1.0 - (1.0 - square(cosine)) / square(eta)))) : 0.0;
}

// Walter et al., "Microfacet Models for Refraction through Rough Surfaces", 2007. No facet shadows
// another on the way out, so the lobe is its own density and loses nothing.
float refraction_density(vec3 eye, vec3 light, float alpha, float eta) {
    vec3 facet = unit(eye + eta * light);
    facet *= sign(facet.z);
    float before = dot(eye, facet), after = dot(light, facet);
    float through = before > 0.0 && after < 0.0 ? before * -after * square(eta / (before + eta * after)) : 0.0;
    return through * visible_facets(eye, facet, vec2(alpha)) * (1.0 - inner_reflectance(before, eta))
        + reflection_density(eye, light, vec2(alpha)) * inner_reflectance(dot(eye, unit(eye + light)), eta);
}

// The radiance towards the eye for each lux from `to_light`, and the density with which
// `pick_direction` gives that direction.
vec4 scatter(Scatterer it, vec3 to_light) {
    vec3 light = to_light * it.axes, radiance = scatter_light(it.stack, it.layers, to_light);
    float density = (it.base_chances.x * saturate(light.z) + it.base_chances.w * saturate(-light.z)) / PI;
    density += it.base_chances.y * reflection_density(it.eye, light, it.alphas);
    if (HAS_TRANSMISSION) {
        float clear = it.eta == 1.0
            ? reflection_density(it.eye, vec3(light.xy, -light.z), vec2(it.clear_alpha))
            : refraction_density(it.eye, light, it.clear_alpha, it.eta);
        density += it.base_chances.z * clear;
        radiance += it.refracted_albedo * clear;
    }
    if (HAS_CLEARCOAT) {
        mat3 axes = basis_around(it.layers.coat.normal);
        vec2 alphas = vec2(square(max(it.layers.coat.roughness, MIN_ROUGHNESS)));
        density += it.layer_chances.x * reflection_density(it.stack.base.to_eye * axes, to_light * axes, alphas);
    }
    if (HAS_SHEEN) {
        SheenLobe whole = it.stack.sheen;
        whole.albedo = 1.0;
        density += it.layer_chances.y * reflect_light(whole, to_light);
    }
    return vec4(radiance, density);
}

// `spare` is a third random number.
vec3 pick_direction(Scatterer it, vec2 random, float spare) {
    const uint MATTE = 0, GLOSSY = 1, CLEAR = 2, SCATTERED = 3, COAT = 4, SHEEN = 5;
    // What is left of the number that picks the lobe is as evenly spread as it was.
    uint lobe = MATTE;
    float start = 0.0, chosen_start = 0.0, chosen_chance = 1.0;
    [[unroll]] for (uint next = MATTE; next <= SHEEN; next++) {
        float chance = next < COAT ? it.base_chances[next & 3] : it.layer_chances[next & 1];
        if (chance > 0.0 && random.x >= start) lobe = next, chosen_start = start, chosen_chance = chance;
        start += chance;
    }
    random.x = min((random.x - chosen_start) / chosen_chance, 0.999999);

    if (lobe == MATTE || lobe == SCATTERED || lobe == SHEEN) {
        vec2 disc = sqrt(random.x) * vec2(cos(2.0 * PI * random.y), sin(2.0 * PI * random.y));
        float cosine = sqrt(1.0 - random.x);
        vec3 across = mat2x3(it.axes) * disc;
        if (HAS_SHEEN && lobe == SHEEN) across = (across - it.stack.sheen.shear * cosine) / it.stack.sheen.scale;
        return normalize(across + it.axes[2] * (lobe == SCATTERED ? -cosine : cosine));
    }
    mat3 axes = it.axes;
    vec2 alphas = lobe == CLEAR ? vec2(it.clear_alpha) : it.alphas;
    if (HAS_CLEARCOAT && lobe == COAT) {
        axes = basis_around(it.layers.coat.normal);
        alphas = vec2(square(max(it.layers.coat.roughness, MIN_ROUGHNESS)));
    }
    vec3 eye = it.stack.base.to_eye * axes, facet = sample_visible_normal(eye, alphas, random);
    vec3 light = reflect(-eye, facet);
    if (HAS_TRANSMISSION && lobe == CLEAR) {
        if (it.eta == 1.0) light.z = -light.z;
        else if (spare >= inner_reflectance(dot(eye, facet), it.eta)) light = refract(-eye, facet, 1.0 / it.eta);
    }
    return unit(axes * light);
}
