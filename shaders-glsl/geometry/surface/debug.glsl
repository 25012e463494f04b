// What a debug view shows in place of light. See `DebugView`, whose order these have.

const uint SHOW_BASE_COLOR = 1, SHOW_NORMALS = 2, SHOW_ROUGHNESS = 3, SHOW_METALLIC = 4, SHOW_UVS = 5, SHOW_OCCLUSION = 6;
const uint SHOW_DEPTH = 7, SHOW_OVERDRAW = 8, SHOW_CASCADES = 9, SHOW_LIGHTS = 10;

layout(constant_id = 78) const uint SHOWN = 0;

// The light that sRGB encodes as these numbers.
vec3 as_codes(vec3 numbers) {
    numbers = saturate(numbers);
    return mix(numbers / 12.92, pow((numbers + 0.055) / 1.055, vec3(2.4)), step(0.04045, numbers));
}

vec3 cascade_color(Receiver receiver) {
    const vec3 COLORS[4] = vec3[](vec3(1.0, 0.1, 0.1), vec3(0.1, 1.0, 0.1), vec3(0.1, 0.2, 1.0), vec3(1.0, 0.9, 0.1));
    uint cascade = first_cascade(receiver);
    if (SHADOWED_SUNS == 0 || cascade >= lights[0].map_count) return vec3(0.3);
    return COLORS[cascade] * mix(0.3, 1.0, sun_visibility(receiver, lights[0].first_map, lights[0].map_count));
}

vec3 light_count_color(Receiver receiver) {
    uvec2 bounds = receiver.shared_lights + receiver.own_lights;
    float heat = saturate(log2(max(float(bounds.y - bounds.x), 1.0)) / 6.0);
    return bounds.y == bounds.x ? vec3(0.0) : saturate(vec3(2.0 * heat - 1.0, 1.0 - abs(2.0 * heat - 1.0), 1.0 - 2.0 * heat));
}

vec3 debug_color(Surface surface, float occlusion, vec3 to_eye) {
    Receiver receiver = receiver_at(v_offset, front_normal() * seen_side(), occlusion);
    // A little shading keeps shapes readable under a flat colour.
    float relief = 0.6 + 0.4 * abs(dot(receiver.normal, to_eye));
    switch (SHOWN) {
    case SHOW_NORMALS: return as_codes(0.5 + 0.5 * surface.normal);
    case SHOW_ROUGHNESS: return as_codes(vec3(surface.roughness));
    case SHOW_METALLIC: return as_codes(vec3(surface.metallic));
    case SHOW_UVS: return as_codes(vec3(fract(uv_set(0, v_uvs)), 0.0));
    case SHOW_OCCLUSION: return as_codes(vec3(min(occlusion, 1.0 - receiver.blocked.w)));
    case SHOW_DEPTH: return as_codes(vec3((lighting.visible_depths.y - receiver.depth) * lighting.visible_depths.x));
    case SHOW_OVERDRAW: return vec3(1.0 / 8.0, 1.0 / 32.0, 1.0 / 128.0);
    case SHOW_CASCADES: return cascade_color(receiver) * relief;
    case SHOW_LIGHTS: return light_count_color(receiver) * relief;
    default: return surface.base_color;
    }
}
