// The debug views, which replace shading. They are numbered in the order of `DebugView`, from 1.

const uint DEBUG_BASE_COLOR = 1, DEBUG_NORMALS = 2, DEBUG_ROUGHNESS = 3, DEBUG_METALLIC = 4, DEBUG_UVS = 5, DEBUG_OCCLUSION = 6;
const uint DEBUG_DEPTH = 7, DEBUG_OVERDRAW = 8, DEBUG_CASCADES = 9, DEBUG_LIGHTS = 10;

layout(constant_id = 78) const uint DEBUG_VIEW = 0;

// Decodes sRGB, so that the output's encoding gives these values back.
vec3 debug_srgb_to_linear(vec3 encoded) {
    encoded = saturate(encoded);
    return mix(encoded / 12.92, pow((encoded + 0.055) / 1.055, vec3(2.4)), step(0.04045, encoded));
}

vec3 cascade_color(Receiver receiver) {
    const vec3 COLORS[4] = vec3[](vec3(1.0, 0.1, 0.1), vec3(0.1, 1.0, 0.1), vec3(0.1, 0.2, 1.0), vec3(1.0, 0.9, 0.1));
    uint cascade = first_cascade(receiver);
    if (SHADOWED_SUNS == 0 || cascade >= lights[0].map_count) return vec3(0.3);
    return COLORS[cascade] * mix(0.3, 1.0, sun_visibility(receiver, lights[0].first_map, lights[0].map_count));
}

vec3 light_count_color(Receiver receiver) {
    uvec2 bounds = receiver.global_lights + receiver.cluster_lights;
    float heat = saturate(log2(max(float(bounds.y - bounds.x), 1.0)) / 6.0);
    return bounds.y == bounds.x ? vec3(0.0) : saturate(vec3(2.0 * heat - 1.0, 1.0 - abs(2.0 * heat - 1.0), 1.0 - 2.0 * heat));
}

vec3 debug_color(Surface surface, float occlusion, vec3 to_eye) {
    Receiver receiver = receiver_at(v_offset, front_normal() * face_sign(), occlusion);
    // A little shading keeps shapes readable under a flat colour.
    float shading = 0.6 + 0.4 * abs(dot(receiver.normal, to_eye));
    switch (DEBUG_VIEW) {
    case DEBUG_NORMALS: return debug_srgb_to_linear(0.5 + 0.5 * surface.normal);
    case DEBUG_ROUGHNESS: return debug_srgb_to_linear(vec3(surface.roughness));
    case DEBUG_METALLIC: return debug_srgb_to_linear(vec3(surface.metallic));
    case DEBUG_UVS: return debug_srgb_to_linear(vec3(fract(uv_set(0, v_uvs)), 0.0));
    case DEBUG_OCCLUSION: return debug_srgb_to_linear(vec3(min(occlusion, 1.0 - receiver.blocked.w)));
    case DEBUG_DEPTH: return debug_srgb_to_linear(vec3((lighting.visible_depths.y - receiver.depth) * lighting.visible_depths.x));
    case DEBUG_OVERDRAW: return vec3(1.0 / 8.0, 1.0 / 32.0, 1.0 / 128.0);
    case DEBUG_CASCADES: return cascade_color(receiver) * shading;
    case DEBUG_LIGHTS: return light_count_color(receiver) * shading;
    default: return surface.base_color;
    }
}
