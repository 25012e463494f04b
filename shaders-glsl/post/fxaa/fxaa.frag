#version 460
// Fast approximate anti-aliasing (Lottes, "FXAA", 2011). It finds the edge through a pixel, searches both
// ways for its ends, and blends across it by the coverage that they imply.

#include <post/display.glsl>

layout(set = 1, binding = 0) uniform sampler2D color;

// A contrast below either threshold is not an edge.
const float MIN_CONTRAST = 1.0 / 32.0, MIN_RELATIVE_CONTRAST = 1.0 / 8.0;
// This is the strength of sub-pixel anti-aliasing, which blends a lone pixel with its neighbours.
const float SPECK_BLEND = 0.5;
const float STRIDES[] = float[](1.0, 1.0, 1.0, 1.0, 1.0, 1.5, 2.0, 2.0, 2.0, 4.0, 8.0);

vec4 color_at(vec2 offset) {
    return textureLod(color, (gl_FragCoord.xy + offset) * display.pixel_size, 0.0);
}

// Returns an approximate luma. Alpha counts too, for a black shape on a transparent background.
float brightness_at(vec2 offset) {
    vec4 seen = color_at(offset);
    return sqrt(luminance(seen.rgb) + (HAS_ALPHA ? 0.25 * seen.a : 0.0));
}

// Searches along the edge until the luma differs from `level` by `tolerance`. Returns the distance and the
// difference.
vec2 end_of_edge(vec2 start, vec2 direction, float level, float tolerance) {
    vec2 end = vec2(0.0);
    for (int i = 0; i < STRIDES.length() && abs(end.y) < tolerance; i++) {
        end.x += STRIDES[i];
        end.y = brightness_at(start + end.x * direction) - level;
    }
    return end;
}

// Returns the offset from this pixel at which to sample.
vec2 blend_offset() {
    float middle = brightness_at(vec2(0.0));
    float left = brightness_at(vec2(-1, 0)), right = brightness_at(vec2(1, 0));
    float up = brightness_at(vec2(0, -1)), down = brightness_at(vec2(0, 1));
    float most = max(middle, max(max(left, right), max(up, down)));
    float contrast = most - min(middle, min(min(left, right), min(up, down)));
    if (contrast < max(MIN_CONTRAST, MIN_RELATIVE_CONTRAST * most)) return vec2(0.0);

    vec3 above = vec3(brightness_at(vec2(-1, -1)), up, brightness_at(vec2(1, -1)));
    vec3 below = vec3(brightness_at(vec2(-1, 1)), down, brightness_at(vec2(1, 1)));
    vec3 before = vec3(above.x, left, below.x), after = vec3(above.z, right, below.z);
    const vec3 TENT = vec3(1.0, 2.0, 1.0);
    bool is_level = dot(abs(above + below - 2.0 * vec3(left, middle, right)), TENT)
        >= dot(abs(before + after - 2.0 * vec3(up, middle, down)), TENT);

    vec2 along = is_level ? vec2(1, 0) : vec2(0, 1);
    vec2 steps = (is_level ? vec2(up, down) : vec2(left, right)) - middle;
    bool is_before = abs(steps.x) >= abs(steps.y);
    vec2 across = is_before ? -along.yx : along.yx;
    float rise = is_before ? steps.x : steps.y;

    // The sampler filters linear colour, so the edge's luma is sampled and not averaged from the two sides.
    float level = brightness_at(0.5 * across), tolerance = 0.15 * abs(rise);
    vec2 forward = end_of_edge(0.5 * across, along, level, tolerance);
    vec2 backward = end_of_edge(0.5 * across, -along, level, tolerance);
    vec2 nearer = forward.x < backward.x ? forward : backward;
    // The edge cuts into this pixel only if the other side takes over at the nearer end.
    bool is_cut = nearer.y * rise > 0.0;
    float coverage = is_cut ? 0.5 - (nearer.x - 0.5) / (forward.x + backward.x - 1.0) : 0.0;

    float surroundings = (dot(above + below, TENT) + 2.0 * (left + right)) / 12.0;
    float speck = square(smoothstep(0.0, 1.0, abs(surroundings - middle) / contrast));
    return across * max(coverage, SPECK_BLEND * speck);
}

void main() {
    vec2 offset = blend_offset();
    write_pixel(offset == vec2(0.0) ? texelFetch(color, ivec2(gl_FragCoord.xy), 0) : color_at(offset));
}
