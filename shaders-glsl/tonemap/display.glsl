#include <tone_curves.glsl>

// At most one curve is set. With none, light is only clamped.
layout(constant_id = 0) const bool NEUTRAL = false;
layout(constant_id = 1) const bool ACES = false;
layout(constant_id = 2) const bool AGX = false;
layout(constant_id = 3) const bool REINHARD = false;
layout(constant_id = 4) const bool KEEP_LIGHT = false;
layout(constant_id = 5) const bool HAS_ALPHA = false;
layout(constant_id = 6) const bool ENCODE_SRGB = false;

layout(location = 0) out vec4 out_color;

vec3 unpremultiply(vec4 color) {
    return HAS_ALPHA ? color.rgb / max(color.a, 1e-6) : color.rgb;
}

// Takes and gives colour that is multiplied by its alpha.
vec4 compress(vec4 light) {
    if (KEEP_LIGHT) return light;
    vec3 color = unpremultiply(light);
    if (NEUTRAL) color = neutral_curve(color);
    if (ACES) color = aces_curve(color);
    if (AGX) color = agx_curve(color);
    if (REINHARD) color = reinhard_curve(color);
    return vec4(saturate(color), 1.0) * (HAS_ALPHA ? light.a : 1.0);
}

void write_pixel(vec4 premultiplied) {
    vec3 color = unpremultiply(premultiplied);
    out_color = vec4(ENCODE_SRGB ? srgb_from_linear(color) : color, HAS_ALPHA ? premultiplied.a : 1.0);
}
