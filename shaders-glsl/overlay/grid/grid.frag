#version 460
// An infinite, anti-aliased ground grid. Each pixel intersects its view ray with the plane.

#include <common.glsl>
#include <frame.glsl>

// Cells that are fewer pixels wide than this have faded out.
const float MIN_CELL = 4.0;
const float COARSEST_LEVEL = 2.0;

layout(set = 1, binding = 0) uniform GridUniforms {
    // Multiplied by the pixel's (x, y, 1), these give its ray's origin, and its step per metre of depth.
    mat3x4 origins;
    mat3x4 rays;
    vec4 color;
    vec3 across;
    float spacing;
    vec3 along;
    // This is the plane's offset from the eye, along its normal.
    float offset;
    vec2 eye;
    vec2 eye_in_pattern;
} grid;

layout(location = 0) out vec4 out_light;

// Returns how much a line `gap` away covers of a pixel that spans `footprint`.
vec2 line(vec2 gap, vec2 footprint, float pixels) {
    return clamp(0.5 * pixels + 0.5 - abs(gap) / footprint, 0.0, 1.0);
}

// The X axis is red, Y is green and Z is blue.
vec3 axis_color(vec3 axis) { return mix(vec3(0.03, 0.12, 0.05), vec3(0.8, 0.6, 0.9), axis); }

void main() {
    vec3 pixel = vec3(gl_FragCoord.xy, 1.0), normal = abs(cross(grid.across, grid.along));
    vec3 origin = (grid.origins * pixel).xyz, ray = (grid.rays * pixel).xyz;
    float depth = clamp((grid.offset - dot(origin, normal)) / dot(ray, normal), -1e18, 1e18);
    vec3 offset = origin + ray * depth;
    vec2 place = vec2(dot(offset, grid.across), dot(offset, grid.along));
    vec2 footprint = max(fwidth(place), 1e-30);

    float level = clamp(log(MIN_CELL * max(footprint.x, footprint.y) / grid.spacing) / log(10.0), -1.0, COARSEST_LEVEL);
    float coverage = 0.0;
    for (int finer = 1; finer <= 2; finer++) {
        float own = floor(level) + float(finer), cell = grid.spacing * pow(10.0, own);
        vec2 lines = line((fract((place + grid.eye_in_pattern) / cell + 0.5) - 0.5) * cell, footprint, 1.0);
        coverage = max(coverage, max(lines.x, lines.y) * 0.5 * (own - level));
    }
    vec2 axes = line(place + grid.eye, footprint, 1.5);
    vec4 color = vec4(grid.color.rgb, 1.0) * (grid.color.a * coverage);
    color = mix(mix(color, vec4(axis_color(grid.along), 1.0), axes.x), vec4(axis_color(grid.across), 1.0), axes.y);
    // The grid fades towards the horizon, where its lines would alias.
    float slant = abs(dot(normalize(ray), normal));
    out_light = color * smoothstep(0.0, 0.12, slant);

    // A small depth bias avoids z-fighting with a floor in the same plane.
    vec4 clip = view.clip_from_offset * vec4(offset - ray * (1e-4 * abs(depth)), 1.0);
    if (!(slant > 0.0 && clip.z >= 0.0 && clip.z <= clip.w)) discard;
    gl_FragDepth = clip.z / clip.w;
}
