#version 460
// The denoiser: one iteration of SVGF's edge-stopping à-trous filter (Schied et al., "Spatiotemporal Variance-Guided
// Filtering", 2017). Alpha holds the variance of the luminance.

#include "accumulation.glsl"

// The first iteration only estimates the variance, from the neighbouring pixels.
layout(constant_id = 0) const bool ESTIMATES_VARIANCE = false;

layout(set = 1, binding = 1) uniform sampler2D noisy;
layout(push_constant) uniform DenoisePush { int stride; } push;
layout(location = 0) out vec4 out_filtered;

vec4 read(ivec2 pixel) {
    return ESTIMATES_VARIANCE ? vec4(mean_radiance(pixel).rgb / mean_albedo(pixel), 0.0) : texelFetch(noisy, pixel, 0);
}

// Returns the edge-stopping weight for normal (xyz) and depth (w), of two texels that are `pixels` apart.
float geometry_weight(vec4 normal_depth, vec4 other, float pixels) {
    float depth_change = abs(normal_depth.w - other.w) / max(max(normal_depth.w, other.w), 1e-30);
    return pow(saturate(dot(unit(normal_depth.xyz), unit(other.xyz))), 32.0) * exp(-100.0 * depth_change / pixels);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(path_state, 0).xy - 1;
    vec4 center = read(pixel), normal_depth = sums_at(pixel, NORMAL_DEPTH_LAYER), sum = vec4(0.0);
    float total = 0.0, squares = 0.0, tolerance = 3.0 * sqrt(center.a) + 1e-9;
    for (int tap = 0; tap < 25; tap++) {
        ivec2 offset = ivec2(tap % 5, tap / 5) - 2, at = clamp(pixel + offset * push.stride, ivec2(0), last);
        vec4 other = read(at);
        float weight = tap == 12 ? 1.0 : geometry_weight(normal_depth, sums_at(at, NORMAL_DEPTH_LAYER), length(vec2(offset * push.stride)));
        if (!ESTIMATES_VARIANCE) weight *= exp(-0.4 * dot(vec2(offset), vec2(offset)) - abs(luminance(other.rgb - center.rgb)) / tolerance);
        sum += vec4(other.rgb, other.a * weight) * weight;
        squares += square(luminance(other.rgb)) * weight;
        total += weight;
    }
    out_filtered = sum / vec4(vec3(total), square(total));
    if (!ESTIMATES_VARIANCE) return;
    // The variance is capped by the sample count, since a shadow's edge adds some that never converges.
    float mean = luminance(out_filtered.rgb), max_variance = 32.0 * square(mean) / sample_count(pixel);
    out_filtered = vec4(center.rgb, clamp(squares / total - square(mean), 0.0, max_variance));
}
