// The classic shading models, for a vertex or a fragment: flat, Gouraud, Phong, Blinn-Phong and toon.

struct ClassicSurface {
    vec3 color;
    vec3 normal;
    vec3 to_eye;
    float shininess;
    float bands;
    // This is the normal's change across a pixel, by which toon shading anti-aliases its edges.
    float normal_spread;
};

// This is the outgoing diffuse radiance, and the specular radiance for a white specular colour.
struct ClassicLight {
    vec3 diffuse;
    vec3 specular;
};

// Quantises `cosine` upwards to the toon bands.
float toon_diffuse(float cosine, ClassicSurface surface) {
    float scaled = cosine * surface.bands, edge = clamp(round(scaled), 0.0, surface.bands - 1.0);
    return (edge + saturate(0.5 + (scaled - edge) / max(surface.normal_spread * surface.bands, 1e-5))) / surface.bands;
}

// The toon highlight has Blinn-Phong's peak and its width at 1 / e, so that their energy is the same.
float toon_specular(float n_dot_h, ClassicSurface surface) {
    float radius = sqrt(2.0 / surface.shininess), angle = sqrt(2.0 * saturate(1.0 - n_dot_h));
    return saturate(0.5 + (radius - angle) / max(surface.normal_spread, 1e-5));
}

// The normalisation keeps each lobe's albedo near 1 (Akenine-Möller et al., "Real-Time Rendering", 3rd edition,
// 7.6).
float classic_specular(ClassicSurface surface, vec3 to_light) {
    if (SHADING == GOURAUD || SHADING == PHONG) {
        float cosine = dot(reflect(-to_light, surface.normal), surface.to_eye);
        return (surface.shininess + 2.0) / (2.0 * PI) * pow(clamp(cosine, 1e-9, 1.0), surface.shininess);
    }
    float n_dot_h = clamp(dot(surface.normal, unit(to_light + surface.to_eye)), 1e-9, 1.0);
    float shape = SHADING == TOON ? toon_specular(n_dot_h, surface) : pow(n_dot_h, surface.shininess);
    return (surface.shininess + 8.0) / (8.0 * PI) * shape;
}

void add_light(inout ClassicLight sum, ClassicSurface surface, Incident light) {
    float cosine = dot(surface.normal, light.direction);
    vec3 irradiance = light.illuminance * (SHADING == TOON ? toon_diffuse(cosine, surface) : saturate(cosine));
    sum.diffuse += surface.color * irradiance / PI;
    if (SHADING != FLAT) sum.specular += irradiance * classic_specular(surface, light.direction);
}

ClassicLight classic_light(ClassicSurface surface, Receiver receiver) {
    receiver.albedo = surface.color;
    // Toon shading's ambient light ignores the normal, so that each band stays one colour.
    const vec3 UP = vec3(0.0, 1.0, 0.0);
    vec3 ambient = SHADING == TOON
        ? surface.color * 0.5 * (environment_diffuse(UP) + environment_diffuse(-UP)) * receiver.occlusion
        : indirect_diffuse(receiver, surface.normal, surface.color);
    ClassicLight sum = ClassicLight(ambient, vec3(0.0));
    Incident light;
    for (uint i = 0; i < DIRECTIONAL_LIGHTS; i++) add_light(sum, surface, directional_light(receiver, i));
    while (has_local_lights_left(receiver)) {
        if (take_local_light(receiver, light)) add_light(sum, surface, light);
    }
    return sum;
}
