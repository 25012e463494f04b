// Evaluates a material's factors and textures, at a fragment or at a path tracer's hit.

vec4 read_base_color() {
    return MATERIAL.base_color * READ_MAP(BASE_COLOR_MAP) * (HAS_COLORS ? v_color : vec4(1.0));
}

#ifdef FRAGMENT_STAGE
// Returns an alpha mask's coverage. For alpha-to-coverage its edge is sharpened to one pixel (Golus, "Anti-aliased
// Alpha Test: The Esoteric Alpha To Coverage", 2017).
float mask_coverage(float alpha) {
    float cutoff = MATERIAL.alpha_cutoff;
    if (!ALPHA_TO_COVERAGE) return step(cutoff, alpha);
    // The factor stays outside `fwidth`, since some drivers skip buffer reads in helper invocations.
#ifdef ASHLAR_CUSTOM_SURFACE
    float change = fwidth(alpha);
#else
    float change = fwidth(READ_MAP(BASE_COLOR_MAP).a * (HAS_COLORS ? v_color.a : 1.0)) * MATERIAL.base_color.a;
#endif
    // The ramp's width is limited, so that the lowest alpha always gives no coverage and the highest gives full.
    float width = min(change, 2.0 * min(cutoff, MATERIAL.base_color.a - cutoff));
    return width > 1e-4 ? saturate(0.5 + (alpha - cutoff) / width) : step(cutoff, alpha);
}
#endif

vec3 read_emissive() {
    return IS_EMISSIVE ? MATERIAL.emissive * READ_MAP(EMISSIVE_MAP).rgb : vec3(0.0);
}

float read_occlusion() {
    return !has_map(OCCLUSION_MAP) ? 1.0 : mix(1.0, READ_MAP(OCCLUSION_MAP).r, MATERIAL.occlusion_strength);
}

float read_roughness() {
    float roughness = MATERIAL.roughness * READ_MAP(METALLIC_ROUGHNESS_MAP).g;
    return saturate(!has_map(GLOSSINESS_MAP) ? roughness : 1.0 - (1.0 - roughness) * READ_MAP(GLOSSINESS_MAP).a);
}

Surface read_surface(vec3 base_color) {
    vec3 tangent_normal = READ_MAP(NORMAL_MAP).xyz;
    Surface surface;
    surface.base_color = base_color;
    surface.metallic = saturate(MATERIAL.metallic * READ_MAP(METALLIC_ROUGHNESS_MAP).b);
    surface.roughness = specular_aa_roughness(read_roughness(), NORMAL_MAP, tangent_normal, MATERIAL.normal_scale);
    vec3 reflectance = HAS_SPECULAR_FACTORS ? MATERIAL.reflectance : vec3(f0_of_ior(1.5));
    surface.dielectric_f90 = (HAS_SPECULAR_FACTORS ? MATERIAL.specular : 1.0) * READ_MAP(SPECULAR_MAP).a;
    surface.dielectric_f0 = min(reflectance * READ_MAP(SPECULAR_COLOR_MAP).rgb, 1.0) * surface.dielectric_f90;
    surface.normal = mapped_normal(NORMAL_MAP, tangent_normal, MATERIAL.normal_scale);
    return surface;
}

Clearcoat read_clearcoat() {
    vec3 tangent_normal = READ_MAP(CLEARCOAT_NORMAL_MAP).xyz;
    float roughness = saturate(MATERIAL.clearcoat_roughness * READ_MAP(CLEARCOAT_ROUGHNESS_MAP).g);
    return Clearcoat(
        saturate(MATERIAL.clearcoat * READ_MAP(CLEARCOAT_MAP).r),
        specular_aa_roughness(roughness, CLEARCOAT_NORMAL_MAP, tangent_normal, MATERIAL.clearcoat_normal_scale),
        mapped_normal(CLEARCOAT_NORMAL_MAP, tangent_normal, MATERIAL.clearcoat_normal_scale));
}

Anisotropy read_anisotropy(vec3 normal) {
    vec3 texel = READ_MAP(ANISOTROPY_MAP).rgb;
    vec2 rotation = MATERIAL.anisotropy_direction;
    if (has_map(ANISOTROPY_MAP)) rotation = mat2(rotation, -rotation.y, rotation.x) * (texel.xy * 2.0 - 1.0);
    vec3 direction = tangents_of(front_normal(), ANISOTROPY_MAP) * rotation;
    direction -= normal * dot(normal, direction);
    direction = dot(direction, direction) > 1e-12 ? normalize(direction) : basis_around(normal)[0];
    return Anisotropy(saturate(MATERIAL.anisotropy * texel.b), direction);
}

// Reads the extension lobes. Specialisation removes those that a pipeline does not use.
Layers read_layers(vec3 normal) {
    Layers layers;
    layers.coat = read_clearcoat();
    layers.anisotropy = read_anisotropy(normal);
    layers.sheen.color = saturate(MATERIAL.sheen_color * READ_MAP(SHEEN_COLOR_MAP).rgb);
    layers.sheen.roughness = saturate(MATERIAL.sheen_roughness * READ_MAP(SHEEN_ROUGHNESS_MAP).a);
    vec2 thickness = MATERIAL.iridescence_thickness;
    layers.film = ThinFilm(
        saturate(MATERIAL.iridescence * READ_MAP(IRIDESCENCE_MAP).r),
        MATERIAL.iridescence_ior,
        mix(thickness.x, thickness.y, READ_MAP(IRIDESCENCE_THICKNESS_MAP).g));
    layers.translucency = Translucency(
        saturate(MATERIAL.transmission * READ_MAP(TRANSMISSION_MAP).r),
        saturate(MATERIAL.diffuse_transmission * READ_MAP(DIFFUSE_TRANSMISSION_MAP).a),
        MATERIAL.diffuse_transmission_color * READ_MAP(DIFFUSE_TRANSMISSION_COLOR_MAP).rgb,
        read_roughness(),
        MATERIAL.ior,
        MATERIAL.dispersion,
        HAS_VOLUME ? MATERIAL.thickness * READ_MAP(THICKNESS_MAP).g * v_scale : 0.0,
        MATERIAL.absorption);
    return layers;
}
