// The fragment stage of the surface ubershader, for forward shading and the prepass. With ASHLAR_CUSTOM_SURFACE, a
// user's function edits the material before it is lit.

#define VARYING in
#include <geometry/clipping.glsl>
#include <frame.glsl>
#include <bsdf/layered.glsl>
#include <lighting/lighting.glsl>
#include "variant.glsl"
#include "shading_constants.glsl"
#include "varyings.glsl"
#include "maps.glsl"
#include "normals.glsl"
#include "material.glsl"
#include "parallax.glsl"
#include "pbr.glsl"
#include "classic.glsl"
#include "environment_mapping.glsl"
#include "transmission.glsl"
#include "oit_weight.glsl"
#include "debug.glsl"

layout(location = 0) out vec4 out_color;

#ifdef HAS_PREPASS_OUTPUTS
#include "../prepass/outputs.glsl"
#endif

struct Shaded {
    vec3 radiance;
    // These are the fraction of the backdrop that is transmitted, and its colour.
    vec3 transmittance;
    vec4 background;
};

vec3 shade_classic(Surface surface, Receiver receiver, vec3 to_eye) {
    bool maps_environment = SHADING == MIRROR || SHADING == REFRACTIVE;
    float shininess = maps_environment ? shininess_of(surface.roughness) : MATERIAL.shininess;
    float spread = SHADING == TOON ? 0.7 * length(fwidth(front_normal())) : 0.0;
    ClassicLight light = SHADING == GOURAUD
        ? ClassicLight(surface.base_color * v_diffuse * receiver.occlusion, v_specular)
        : classic_light(ClassicSurface(surface.base_color, surface.normal, to_eye, shininess, MATERIAL.bands, spread), receiver);
    if (maps_environment) return map_environment(surface, to_eye, light.specular);
    return light.diffuse + surface.dielectric_f0 * light.specular;
}

Shaded shade(Surface surface, vec3 emissive, float occlusion, vec3 to_eye) {
    Shaded shaded = Shaded(IS_OUTLINE ? MATERIAL.outline_color : surface.base_color + emissive, vec3(0.0), vec4(0.0));
    if (!IS_LIT) return shaded;
    Receiver receiver = receiver_at(v_offset, front_normal() * face_sign(), occlusion);
    if (SHADING != PHYSICAL) {
        shaded.radiance = emissive + shade_classic(surface, receiver, to_eye);
        return shaded;
    }
    Layers layers = read_layers(surface.normal);
    LayeredBsdf stack = layered_bsdf_of(surface, layers, to_eye, dfg_lut);
    shaded.radiance = emissive * stack.under_coat + shade_physical(stack, layers, receiver);
    if (HAS_TRANSMISSION) {
        shaded.transmittance = stack.clear_albedo * stack.under_sheen;
        shaded.background = transmitted_backdrop(stack.base, layers.translucency);
    }
    return shaded;
}

// Applies exposure, fog and transmission. The result has premultiplied alpha.
vec4 output_color(Shaded shaded, vec3 to_eye) {
    vec3 light = clamp(shaded.radiance * view.exposure, 0.0, MAX_RADIANCE);
    // The backdrop is already fogged, so the transmitted fraction gets no more inscattering.
    if (FOG != 0) light = mix(push.fog.light * (1.0 - shaded.transmittance), light, fog_transmittance(push.fog, v_offset, to_eye));
    if (!HAS_TRANSMISSION) return vec4(light, 1.0);
    light = clamp(light + shaded.transmittance * shaded.background.rgb, 0.0, MAX_RADIANCE);
    // Over a transparent background, alpha is what the surface blocks, and at least enough to carry its highlights.
    float own_alpha = max(1.0 - luminance(shaded.transmittance), saturate(max_component(light)));
    return vec4(light, mix(own_alpha, 1.0, saturate(shaded.background.a)));
}

void write_forward(Surface sampled, float alpha, vec3 emissive, float occlusion, vec3 to_eye) {
    float mask = IS_MASKED ? mask_coverage(alpha) : 1.0;
    if (DEBUG_VIEW == 0) out_color = output_color(shade(sampled, emissive, occlusion, to_eye), to_eye);
    else out_color = vec4(debug_color(sampled, occlusion, to_eye), DEBUG_VIEW != DEBUG_OVERDRAW);

    // The discard comes last, since it leaves the derivatives of the quad undefined.
    if ((IS_MASKED && mask == 0.0) || is_clipped_away(v_offset)) discard;
    if (ALPHA_TO_COVERAGE) out_color.a = mask;
    if (IS_BLENDED && DEBUG_VIEW != DEBUG_OVERDRAW) out_color *= saturate(alpha);
    if (IS_OIT) out_color *= oit_weight();
}

void main() {
    vec3 to_eye = direction_to_eye(v_offset);
    if (HEIGHT_MAP != 0) apply_parallax(to_eye);
    vec4 base_color = read_base_color();
    Surface sampled = read_surface(base_color.rgb);
    vec3 emissive = read_emissive();
    float occlusion = read_occlusion();
#ifdef ASHLAR_CUSTOM_SURFACE
    vec3 position = (v_offset + view.eye_low) + view.eye_high;
    Look look = Look(base_color, emissive, sampled.normal, sampled.metallic, sampled.roughness, occlusion);
    surface(Fragment(position, v_offset, to_eye, front_normal() * face_sign(), uv_set(0, v_uvs), uv_set(1, v_uvs)), look);
    base_color = max(look.base_color, 0.0), emissive = look.emissive, occlusion = saturate(look.occlusion);
    sampled.base_color = base_color.rgb, sampled.normal = unit(look.normal);
    sampled.metallic = saturate(look.metallic), sampled.roughness = saturate(look.roughness);
#endif
#ifdef PREPASS_ONLY
    write_prepass(base_color.a, sampled.normal);
#elif defined(HAS_PREPASS_OUTPUTS)
    if (IS_PREPASS) write_prepass(base_color.a, sampled.normal);
    else write_forward(sampled, base_color.a, emissive, occlusion, to_eye);
#else
    write_forward(sampled, base_color.a, emissive, occlusion, to_eye);
#endif
}
