// PBR shading: the lobes of `bsdf/layered.glsl` under IBL and the punctual lights of `lighting/lighting.glsl`.

// Returns the indirect light (IBL) of all lobes but specular transmission, which reads the backdrop.
vec3 shade_ibl(LayeredBsdf stack, Layers layers, Receiver receiver) {
    Lobes base = stack.base;
    receiver.albedo = base.diffuse_albedo + base.specular_albedo;
    vec3 bent_normal = HAS_ANISOTROPY ? anisotropic_bent_normal(base, layers.anisotropy) : base.normal;
    vec3 radiance = indirect_diffuse(receiver, base.normal, base.diffuse_albedo);
    radiance += indirect_specular(receiver, bent_normal, base.to_eye, base.roughness, base.specular_albedo);
    if (HAS_DIFFUSE_TRANSMISSION) {
        radiance += stack.scattered_albedo * environment_diffuse(-base.normal) * receiver.occlusion;
    }
    radiance *= stack.under_sheen;
    // Sheen gathers light from the whole hemisphere, so it uses the diffuse irradiance.
    if (HAS_SHEEN) {
        radiance += stack.under_coat * indirect_diffuse(receiver, base.normal, layers.sheen.color * stack.sheen.albedo);
    }
    if (HAS_CLEARCOAT) {
        Lobes coat = stack.coat;
        vec3 albedo = layers.coat.strength * coat.specular_albedo;
        radiance += indirect_specular(receiver, coat.normal, coat.to_eye, coat.roughness, albedo);
    }
    return radiance;
}

vec3 shade_physical(LayeredBsdf stack, Layers layers, Receiver receiver) {
    vec3 radiance = shade_ibl(stack, layers, receiver);
    bool is_lit_from_behind = HAS_TRANSMISSION || HAS_DIFFUSE_TRANSMISSION || HAS_CLEARCOAT || HAS_SHEEN;
    Incident light;
    for (uint i = 0; i < DIRECTIONAL_LIGHTS; i++) {
        // A light behind the surface needs neither a shadow lookup nor the BSDF.
        if (!is_lit_from_behind && dot(stack.base.normal, lights[i].direction) >= 0.0) continue;
        light = directional_light(receiver, i);
        radiance += scatter_light(stack, layers, light.direction) * light.illuminance;
    }
    // A do-while loop saves an idle last iteration on a driver that only masks lanes.
    if (has_local_lights_left(receiver)) do {
        if (take_local_light(receiver, light)) radiance += scatter_light(stack, layers, light.direction) * light.illuminance;
    } while (has_local_lights_left(receiver));
    return radiance;
}
