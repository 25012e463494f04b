#version 460

#include "panel.glsl"

struct Vertex {
    vec2 position;
    vec2 uv;
    uint color;
    uint padding;
};

layout(set = 1, binding = 0) readonly buffer Vertices { Vertex vertices[]; };
layout(set = 1, binding = 1) readonly buffer Indices { uint indices[]; };

layout(location = 0) out vec4 out_place;
layout(location = 1) out vec4 out_color;

void main() {
    Vertex vertex = vertices[indices[push.first_index + gl_VertexIndex]];
    gl_Position = vec4(2.0 * vertex.position / push.size - 1.0, 0.0, 1.0);
    out_place = vec4(vertex.position, vertex.uv);
    out_color = unpackUnorm4x8(vertex.color);
}
