#version 460
// Copies an image, or converts reverse-Z depth to linear depth. Mipmap generation uses it too.

layout(constant_id = 0) const bool IS_DEPTH = false;
layout(constant_id = 1) const bool IS_PERSPECTIVE = false;

layout(set = 1, binding = 0) uniform sampler2D source;
layout(push_constant) uniform SnapshotPush { float near; float far; } lens;

layout(location = 0) in vec2 in_uv;
layout(location = 0) out vec4 out_copy;

void main() {
    out_copy = textureLod(source, in_uv, 0.0);
    if (!IS_DEPTH) return;
    float depth = IS_PERSPECTIVE ? lens.near / out_copy.r : mix(lens.far, lens.near, out_copy.r);
    out_copy = vec4(out_copy.r > 0.0 ? depth : 1e30);
}
