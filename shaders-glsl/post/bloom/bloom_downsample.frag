#version 460
// Bloom's 13-tap downsample filter, which keeps a moving highlight from flickering (Jimenez, "Next
// Generation Post Processing in Call of Duty", 2014).

layout(set = 1, binding = 0) uniform sampler2D source;
layout(push_constant) uniform BloomDownsamplePush { vec2 pixel_size; } push;
layout(location = 0) out vec4 out_light;

vec3 tap(float x, float y) {
    return textureLod(source, (gl_FragCoord.xy + vec2(x, y)) * push.pixel_size, 0.0).rgb;
}

void main() {
    vec3 inner = tap(0.0, 0.0) + tap(-0.5, -0.5) + tap(0.5, -0.5) + tap(-0.5, 0.5) + tap(0.5, 0.5);
    vec3 sides = tap(-1.0, 0.0) + tap(1.0, 0.0) + tap(0.0, -1.0) + tap(0.0, 1.0);
    vec3 corners = tap(-1.0, -1.0) + tap(1.0, -1.0) + tap(-1.0, 1.0) + tap(1.0, 1.0);
    out_light = vec4(inner / 8.0 + sides / 16.0 + corners / 32.0, 1.0);
}
