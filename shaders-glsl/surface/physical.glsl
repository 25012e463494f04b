// Physically based shading: the lobes of `brdf.glsl` under the light of `lighting.glsl`.

#include <brdf.glsl>
#include <lighting.glsl>

// The radiance that `surface` reflects towards the eye.
vec3 shade(Surface surface, Receiver receiver, vec3 to_eye) {
    vec2 table_uv = albedo_table_uv(facing_ratio(surface.normal, to_eye), surface.roughness);
    Lobes lobes = lobes_of(surface, to_eye, textureLod(albedo_table, table_uv, 0.0).xy);

    receiver.albedo = lobes.diffuse_albedo + lobes.specular_albedo;
    vec3 radiance = indirect_diffuse(receiver, lobes.normal, lobes.diffuse_albedo);
    radiance += indirect_specular(receiver, lobes.normal, to_eye, lobes.roughness, lobes.specular_albedo);
    Incident light;
    for (uint i = 0; i < DIRECTIONAL_LIGHTS; i++) {
        light = directional_light(receiver, i);
        radiance += reflect_light(lobes, light.direction) * light.illuminance;
    }
    while (next_local_light(receiver, light)) radiance += reflect_light(lobes, light.direction) * light.illuminance;
    return radiance;
}
