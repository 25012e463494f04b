#version 460
// Fast approximate anti-aliasing (Lottes, "FXAA", 2011). It finds the edge through a pixel, searches both
// ways for its ends, and blends across it by the coverage that they imply.

#include <post/display.glsl>

layout(set = 1, binding = 0) uniform sampler2D color;

// A contrast below either threshold is not an edge.
const float MIN_CONTRAST = 1.0 / 32.0, MIN_RELATIVE_CONTRAST = 1.0 / 8.0;
// This is the strength of sub-pixel anti-aliasing, which blends a lone pixel with its neighbours.
const float SUBPIXEL_BLEND = 0.5;
const float SEARCH_STEPS[] = float[](1.0, 1.0, 1.0, 1.0, 1.0, 1.5, 2.0, 2.0, 2.0, 4.0, 8.0);

vec4 color_at(vec2 offset) {
    return textureLod(color, (gl_FragCoord.xy + offset) * display.pixel_size, 0.0);
}

// Returns an approximate luma. Alpha counts too, for a black shape on a transparent background.
float luma_at(vec2 offset) {
    vec4 texel = color_at(offset);
    return sqrt(luminance(texel.rgb) + (HAS_ALPHA ? 0.25 * texel.a : 0.0));
}

// Searches along the edge until the luma differs from `level` by `tolerance`. Returns the distance and the
// difference.
vec2 end_of_edge(vec2 start, vec2 direction, float level, float tolerance) {
    vec2 end = vec2(0.0);
    for (int i = 0; i < SEARCH_STEPS.length() && abs(end.y) < tolerance; i++) {
        end.x += SEARCH_STEPS[i];
        end.y = luma_at(start + end.x * direction) - level;
    }
    return end;
}

// Returns the offset from this pixel at which to sample.
vec2 blend_offset() {
    float middle = luma_at(vec2(0.0));
    float left = luma_at(vec2(-1, 0)), right = luma_at(vec2(1, 0));
    float up = luma_at(vec2(0, -1)), down = luma_at(vec2(0, 1));
    float max_luma = max(middle, max(max(left, right), max(up, down)));
    float contrast = max_luma - min(middle, min(min(left, right), min(up, down)));
    if (contrast < max(MIN_CONTRAST, MIN_RELATIVE_CONTRAST * max_luma)) return vec2(0.0);

    vec3 above = vec3(luma_at(vec2(-1, -1)), up, luma_at(vec2(1, -1)));
    vec3 below = vec3(luma_at(vec2(-1, 1)), down, luma_at(vec2(1, 1)));
    vec3 before = vec3(above.x, left, below.x), after = vec3(above.z, right, below.z);
    const vec3 TENT = vec3(1.0, 2.0, 1.0);
    bool is_horizontal = dot(abs(above + below - 2.0 * vec3(left, middle, right)), TENT)
        >= dot(abs(before + after - 2.0 * vec3(up, middle, down)), TENT);

    vec2 along = is_horizontal ? vec2(1, 0) : vec2(0, 1);
    vec2 steps = (is_horizontal ? vec2(up, down) : vec2(left, right)) - middle;
    bool is_before = abs(steps.x) >= abs(steps.y);
    vec2 across = is_before ? -along.yx : along.yx;
    float gradient = is_before ? steps.x : steps.y;

    // The sampler filters linear colour, so the edge's luma is sampled and not averaged from the two sides.
    float level = luma_at(0.5 * across), tolerance = 0.15 * abs(gradient);
    vec2 forward = end_of_edge(0.5 * across, along, level, tolerance);
    vec2 backward = end_of_edge(0.5 * across, -along, level, tolerance);
    vec2 nearer = forward.x < backward.x ? forward : backward;
    // The edge cuts into this pixel only if the other side takes over at the nearer end.
    bool is_cut = nearer.y * gradient > 0.0;
    float coverage = is_cut ? 0.5 - (nearer.x - 0.5) / (forward.x + backward.x - 1.0) : 0.0;

    float surroundings = (dot(above + below, TENT) + 2.0 * (left + right)) / 12.0;
    float subpixel = square(smoothstep(0.0, 1.0, abs(surroundings - middle) / contrast));
    return across * max(coverage, SUBPIXEL_BLEND * subpixel);
}

void main() {
    vec2 offset = blend_offset();
    write_pixel(offset == vec2(0.0) ? texelFetch(color, ivec2(gl_FragCoord.xy), 0) : color_at(offset));
}
