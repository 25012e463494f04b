// Writes mip 0 of the transmission backdrop: the scene's colour, and its nearness (reciprocal depth).

layout(push_constant) uniform CapturePush { float nearness_per_depth; } push;

layout(location = 0) out vec4 out_light;
layout(location = 1) out float out_nearness;

void write_backdrop(vec4 light, float depth) {
    out_light = light;
    out_nearness = min(depth * push.nearness_per_depth, 65000.0);
}
