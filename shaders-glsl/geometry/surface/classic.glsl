// The classic models' light, for a vertex or a fragment.

struct ClassicSurface {
    vec3 color;
    vec3 normal;
    vec3 to_eye;
    float shininess;
    float bands;
    // How far the normal turns within a pixel, which is how soft a toon's edges are.
    float normal_spread;
};

// What the base and a white highlight send towards the eye.
struct ClassicLight {
    vec3 diffuse;
    vec3 highlight;
};

// `cosine` rounded up to a whole number of bands.
float banded(float cosine, ClassicSurface surface) {
    float place = cosine * surface.bands, edge = clamp(round(place), 0.0, surface.bands - 1.0);
    return (edge + saturate(0.5 + (place - edge) / max(surface.normal_spread * surface.bands, 1e-5))) / surface.bands;
}

// As bright as Blinn's highlight at its peak, and as wide as that is at 1 / e, so their energy is the same.
float hard_highlight(float n_dot_h, ClassicSurface surface) {
    float radius = sqrt(2.0 / surface.shininess), angle = sqrt(2.0 * saturate(1.0 - n_dot_h));
    return saturate(0.5 + (radius - angle) / max(surface.normal_spread, 1e-5));
}

// The factors keep each lobe's albedo near 1 (Akenine-Möller et al., "Real-Time Rendering", 3rd edition, 7.6).
float highlight_of(ClassicSurface surface, vec3 to_light) {
    if (SHADING == GOURAUD || SHADING == PHONG) {
        float cosine = dot(reflect(-to_light, surface.normal), surface.to_eye);
        return (surface.shininess + 2.0) / (2.0 * PI) * pow(clamp(cosine, 1e-9, 1.0), surface.shininess);
    }
    float n_dot_h = clamp(dot(surface.normal, unit(to_light + surface.to_eye)), 1e-9, 1.0);
    float shape = SHADING == TOON ? hard_highlight(n_dot_h, surface) : pow(n_dot_h, surface.shininess);
    return (surface.shininess + 8.0) / (8.0 * PI) * shape;
}

void add_light(inout ClassicLight sum, ClassicSurface surface, Incident light) {
    float cosine = dot(surface.normal, light.direction);
    vec3 arriving = light.illuminance * (SHADING == TOON ? banded(cosine, surface) : saturate(cosine));
    sum.diffuse += surface.color * arriving / PI;
    if (SHADING != FLAT) sum.highlight += arriving * highlight_of(surface, light.direction);
}

ClassicLight classic_light(ClassicSurface surface, Receiver receiver) {
    receiver.albedo = surface.color;
    // A toon's ambient light is the same whichever way it faces, so that its bands stay even.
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
