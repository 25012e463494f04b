// Tonemapping: applies bloom, auto-exposure and the tone curve to HDR colour.

#include <post/display.glsl>
#include <post/tone_curves.glsl>

// At most one curve is set. With none, light is only clamped.
layout(constant_id = 1) const bool NEUTRAL = false;
layout(constant_id = 2) const bool ACES = false;
layout(constant_id = 3) const bool AGX = false;
layout(constant_id = 4) const bool REINHARD = false;
layout(constant_id = 5) const bool KEEP_LIGHT = false;
layout(constant_id = 6) const bool HAS_HEADROOM = false;
layout(constant_id = 7) const bool HAS_BLOOM = false;
layout(constant_id = 8) const bool HAS_GAIN = false;
layout(constant_id = 9) const bool HAS_DOF = false;
// With SSAA, a pixel is this many texels of the multisampled image wide.
layout(constant_id = 10) const uint SCALE = 1;

layout(set = 1, binding = 0) uniform sampler2D light;
// This holds the bloom's colour, and in alpha the fraction of all light that it scatters.
layout(set = 1, binding = 1) uniform sampler2D bloom;
layout(set = 1, binding = 2) uniform sampler2D gain;

// Bloom and auto-exposure scale all of a pixel's samples by `transmitted`, and add `scattered`.
struct BloomAndGain {
    float transmitted;
    vec3 scattered;
};

BloomAndGain read_bloom_and_gain() {
    vec4 scattered = HAS_BLOOM ? textureLod(bloom, gl_FragCoord.xy * display.pixel_size, 0.0) : vec4(0.0);
    float factor = HAS_GAIN ? texelFetch(gain, ivec2(0), 0).r : 1.0;
    return BloomAndGain((1.0 - scattered.a) * factor, scattered.rgb * factor);
}

vec3 apply_curve(vec3 color) {
    if (NEUTRAL) color = neutral_curve(color);
    if (ACES) color = aces_curve(color);
    if (AGX) color = agx_curve(color);
    if (REINHARD) color = reinhard_curve(color);
    if (!HAS_HEADROOM) return saturate(color);
    if (!(NEUTRAL || ACES || AGX || REINHARD)) return clamp(color, 0.0, display.headroom);
    // Shadows and midtones stay as the curve left them, and its shoulder opens up to the peak.
    return compress_highlights(expand_highlights(saturate(color)), display.headroom);
}

// The argument and the result have premultiplied alpha.
vec4 tonemap(vec4 color, BloomAndGain effects) {
    if (HAS_BLOOM || HAS_GAIN) color.rgb = min(color.rgb * effects.transmitted + effects.scattered, 1e9);
    // Bloom over a transparent background needs some alpha to be visible.
    if (HAS_BLOOM && HAS_ALPHA) color.a = mix(color.a, 1.0, saturate(max_component(effects.scattered)));
    return KEEP_LIGHT ? color : vec4(apply_curve(unpremultiply(color)), 1.0) * (HAS_ALPHA ? color.a : 1.0);
}
