// Display encoding: converts linear display colour, where 1 is white, to the target's gamut and transfer function.
#ifndef ASHLAR_DISPLAY
#define ASHLAR_DISPLAY

#include <common.glsl>

// `renderer/passes/post/display.rs` sets the bits of `DISPLAY`. With none, colour is stored as it is.
layout(constant_id = 0) const uint DISPLAY = 0;
const bool HAS_ALPHA = (DISPLAY & 1) != 0;
const bool TO_DISPLAY_P3 = (DISPLAY & 2) != 0;
const bool TO_HDR10 = (DISPLAY & 4) != 0;
const bool SHADER_ENCODES_SRGB = (DISPLAY & 8) != 0;
const bool DEVICE_ENCODES_SRGB = (DISPLAY & 16) != 0;
const bool DITHERS = (DISPLAY & 32) != 0;
const bool IS_INTERMEDIATE = (DISPLAY & 64) != 0;

layout(push_constant) uniform DisplayPush {
    // This is the size of a pixel in UV.
    vec2 pixel_size;
    // This is the target's quantisation step.
    float code_step;
    // For HDR10, `white` is a fraction of 10,000 nits, and `headroom` is the peak as a multiple of white.
    float white;
    float headroom;
} display;

layout(location = 0) out vec4 out_color;

// These convert from sRGB primaries, and are given by rows. All three spaces have the D65 white point.
const mat3 P3_FROM_SRGB = mat3(0.822462, 0.177538, 0.0, 0.033194, 0.966806, 0.0, 0.017083, 0.072397, 0.910520);
const mat3 BT2020_FROM_SRGB = mat3(0.627404, 0.329283, 0.043313, 0.069097, 0.919540, 0.011362, 0.016391, 0.088013, 0.895595);

vec3 srgb_from_linear(vec3 color) {
    return mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThanEqual(color, vec3(0.0031308)));
}

// Approximates the derivative of linear colour by its sRGB code, to within 6%.
vec3 srgb_slope(vec3 color) {
    vec3 root = sqrt(color);
    return max(root * (1.25 + 1.03 * sqrt(root)), 1.0 / 12.92);
}

// This is the perceptual quantiser (PQ) of SMPTE ST 2084, where 1 is 10,000 nits.
vec3 pq_from_linear(vec3 color) {
    vec3 power = pow(max(color, 1e-12), vec3(2610.0 / 16384.0));
    return pow((107.0 + 2413.0 * power) / (128.0 + 2392.0 * power), vec3(2523.0 / 32.0));
}

// Interleaved gradient noise (Jimenez, "Next Generation Post Processing in Call of Duty", 2014).
// It stays under half a step, so that a colour which has a code of its own keeps it.
float dither() {
    float noise = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
    return (noise - 0.5) * 0.85 * display.code_step;
}

vec3 unpremultiply(vec4 color) {
    return HAS_ALPHA ? color.rgb / max(color.a, 1e-6) : color.rgb;
}

void write_pixel(vec4 premultiplied) {
    vec3 color = IS_INTERMEDIATE ? min(premultiplied.rgb, MAX_RADIANCE) : unpremultiply(premultiplied);
    if (TO_DISPLAY_P3) color *= P3_FROM_SRGB;
    if (TO_HDR10) color = pq_from_linear(color * BT2020_FROM_SRGB * display.white);
    if (SHADER_ENCODES_SRGB) color = srgb_from_linear(color);
    if (DITHERS) color += dither() * (DEVICE_ENCODES_SRGB ? srgb_slope(color) : vec3(1.0));
    out_color = vec4(color, HAS_ALPHA ? premultiplied.a : 1.0);
}

#endif
