#version 460
// A scanner's pulse: beyond a front that sweeps into the distance, the scene becomes a line drawing.

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(set = 1, binding = 1) uniform sampler2D edges;

layout(push_constant) uniform Scan {
    vec3 color;
    float front;
} scan;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 light;

void main() {
    float beyond = min(texture(depth, uv).r, 1e3) - scan.front;
    float drawn = smoothstep(0.0, 0.15, beyond);
    float glow = 0.5 * exp(-2.5 * abs(beyond)) * drawn + 3.0 * exp(-40.0 * abs(beyond));
    float lines = texture(edges, uv).r * drawn * exp(-0.08 * max(beyond, 0.0));
    light = vec4(scan.color * (glow + 1.4 * lines + 0.012 * drawn), 0.9 * drawn);
}
