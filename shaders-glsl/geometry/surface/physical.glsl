// Physically based shading: the lobes of `layers.glsl` under the light of `lighting.glsl`.

// What the stack sends towards the eye of the light from all around, but for what is seen through it.
vec3 scatter_environment(Stack stack, Layers layers, Receiver receiver) {
    Lobes base = stack.base;
    receiver.albedo = base.diffuse_albedo + base.specular_albedo;
    vec3 mirror_normal = HAS_ANISOTROPY ? grain_normal(base, layers.anisotropy) : base.normal;
    vec3 radiance = indirect_diffuse(receiver, base.normal, base.diffuse_albedo);
    radiance += indirect_specular(receiver, mirror_normal, base.to_eye, base.roughness, base.specular_albedo);
    if (HAS_DIFFUSE_TRANSMISSION) {
        radiance += stack.scattered_albedo * environment_diffuse(-base.normal) * receiver.occlusion;
    }
    radiance *= stack.under_sheen;
    // Fibres gather light from all over the hemisphere, much as a matte lobe does.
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

vec3 shade_physical(Stack stack, Layers layers, Receiver receiver) {
    vec3 radiance = scatter_environment(stack, layers, receiver);
    bool sees_behind = HAS_TRANSMISSION || HAS_DIFFUSE_TRANSMISSION || HAS_CLEARCOAT || HAS_SHEEN;
    Incident light;
    for (uint i = 0; i < DIRECTIONAL_LIGHTS; i++) {
        // What faces away needs neither its shadow nor its lobes.
        if (!sees_behind && dot(stack.base.normal, lights[i].direction) >= 0.0) continue;
        light = directional_light(receiver, i);
        radiance += scatter_light(stack, layers, light.direction) * light.illuminance;
    }
    // With its test at the end, a loop makes no idle last round on a driver that only masks lanes.
    if (has_local_lights_left(receiver)) do {
        if (take_local_light(receiver, light)) radiance += scatter_light(stack, layers, light.direction) * light.illuminance;
    } while (has_local_lights_left(receiver));
    return radiance;
}
