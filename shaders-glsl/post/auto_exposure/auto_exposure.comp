#version 460
// Histogram auto-exposure: adapts the gain towards the one that brings the average luminance to middle
// grey. The average is the geometric mean between two percentiles of the histogram.

#include <common.glsl>

const uint BINS = 128, GRID = 128;
// The histogram spans the range of a half float, in stops.
const float MIN_LOG_LUMINANCE = -24.0, MAX_LOG_LUMINANCE = 16.0, BINS_PER_STOP = float(BINS) / (MAX_LOG_LUMINANCE - MIN_LOG_LUMINANCE);
// Only luminances between these percentiles count.
const float LOW_PERCENTILE = 0.1, HIGH_PERCENTILE = 0.9;
const float MIDDLE_GREY = 0.18;

layout(local_size_x = BINS) in;
layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1, r32f) uniform image2D gain;
layout(push_constant) uniform AutoExposurePush {
    // This exposure is already applied to the image. It and the gain's limits are in stops.
    float exposure;
    float min_gain;
    float max_gain;
    // This is the blend factor towards the target gain. At 1, the previous gain is not read.
    float adaptation;
} push;

// These hold each bin's weight, and the weighted sum of its samples' positions within the bin, in 256ths.
shared uint histogram[BINS], bin_offsets[BINS];

void add_sample(vec2 uv) {
    vec4 color = textureLod(light, uv, 0.0);
    float stops = log2(max(luminance(color.rgb) / max(color.a, 1e-6), 1e-30));
    // No gain makes black or a transparent background any brighter.
    if (stops < MIN_LOG_LUMINANCE) return;
    float position = min((stops - MIN_LOG_LUMINANCE) * BINS_PER_STOP, float(BINS) - 1.001);
    uint weight = uint(256.0 * color.a * (1.0 - dot(uv - 0.5, uv - 0.5) * 1.5));
    atomicAdd(histogram[uint(position)], weight);
    atomicAdd(bin_offsets[uint(position)], weight * uint(256.0 * fract(position) + 0.5));
}

void main() {
    uint thread = gl_LocalInvocationIndex;
    histogram[thread] = bin_offsets[thread] = 0;
    barrier();
    for (uint i = thread; i < GRID * GRID; i += BINS) add_sample((vec2(i % GRID, i / GRID) + 0.5) / float(GRID));
    barrier();
    if (thread != 0) return;

    float total = 0.0, below = 0.0, mean = 0.0;
    for (uint bin = 0; bin < BINS; bin++) total += float(histogram[bin]);
    for (uint bin = 0; bin < BINS; bin++) {
        float above = below + float(histogram[bin]) / max(total, 1.0);
        float fraction = clamp(above, LOW_PERCENTILE, HIGH_PERCENTILE) - clamp(below, LOW_PERCENTILE, HIGH_PERCENTILE);
        float position = float(bin) + float(bin_offsets[bin]) / (256.0 * float(max(histogram[bin], 1)));
        mean += fraction / (HIGH_PERCENTILE - LOW_PERCENTILE) * (MIN_LOG_LUMINANCE + position / BINS_PER_STOP);
        below = above;
    }
    float previous = push.adaptation < 1.0 ? log2(imageLoad(gain, ivec2(0)).r) : 0.0;
    float target = clamp(total > 0.0 ? log2(MIDDLE_GREY) - mean + push.exposure : previous, push.min_gain, push.max_gain);
    imageStore(gain, ivec2(0), vec4(exp2(mix(previous, target, push.adaptation))));
}
