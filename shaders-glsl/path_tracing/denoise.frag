#version 460
// One step of an à-trous filter that stops at edges, and at differences which noise cannot explain
// (Schied et al., "Spatiotemporal Variance-Guided Filtering", 2017). Alpha holds the variance.

#include "means.glsl"

// The first step only estimates the variance, from the pixels around.
layout(constant_id = 0) const bool ESTIMATES = false;

layout(set = 1, binding = 1) uniform sampler2D noisy;
layout(push_constant) uniform DenoisePush { int stride; } push;
layout(location = 0) out vec4 out_filtered;

vec4 read(ivec2 pixel) {
    return ESTIMATES ? vec4(light_at(pixel).rgb / albedo_at(pixel), 0.0) : texelFetch(noisy, pixel, 0);
}

float alike(vec4 shape, vec4 other, float pixels) {
    float depth_change = abs(shape.w - other.w) / max(max(shape.w, other.w), 1e-30);
    return pow(saturate(dot(unit(shape.xyz), unit(other.xyz))), 32.0) * exp(-100.0 * depth_change / pixels);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(record, 0).xy - 1;
    vec4 own = read(pixel), shape = sums_at(pixel, SHAPE_LAYER), sum = vec4(0.0);
    float total = 0.0, squares = 0.0, tolerance = 3.0 * sqrt(own.a) + 1e-9;
    for (int tap = 0; tap < 25; tap++) {
        ivec2 offset = ivec2(tap % 5, tap / 5) - 2, at = clamp(pixel + offset * push.stride, ivec2(0), last);
        vec4 other = read(at);
        float weight = tap == 12 ? 1.0 : alike(shape, sums_at(at, SHAPE_LAYER), length(vec2(offset * push.stride)));
        if (!ESTIMATES) weight *= exp(-0.4 * dot(vec2(offset), vec2(offset)) - abs(luminance(other.rgb - own.rgb)) / tolerance);
        sum += vec4(other.rgb, other.a * weight) * weight;
        squares += square(luminance(other.rgb)) * weight;
        total += weight;
    }
    out_filtered = sum / vec4(vec3(total), square(total));
    if (!ESTIMATES) return;
    // A shadow's edge varies too, but does not settle with more samples as noise does.
    float mean = luminance(out_filtered.rgb), most = 32.0 * square(mean) / samples_at(pixel);
    out_filtered = vec4(own.rgb, clamp(squares / total - square(mean), 0.0, most));
}
