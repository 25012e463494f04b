#version 460

layout(push_constant) uniform Push { mat4 clip_from_world; float turn; } push;
layout(location = 0) out vec3 color;

void main() {
    float angle = push.turn + 2.0943951 * float(gl_VertexIndex);
    gl_Position = push.clip_from_world * vec4(1.45 * sin(angle), 1.5 + 1.45 * cos(angle), 0.0, 1.0);
    color = vec3(equal(ivec3(gl_VertexIndex), ivec3(0, 1, 2)));
}
