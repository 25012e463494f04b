#version 460
// Writes the mesh's vertex streams, in the formats of resident/vertex.rs.

#include "fan.glsl"

layout(set = 1, binding = 0) readonly buffer KnotsOfVertices { uint knot_of_vertex[]; };
layout(set = 1, binding = 1) writeonly buffer Positions { float positions[]; };
layout(set = 1, binding = 2) writeonly buffer Normals { uvec2 normals[]; };

void main() {
    uint vertex = gl_GlobalInvocationID.x;
    if (vertex >= push.count) return;
    uint knot = knot_of_vertex[vertex];
    vec3 position = knots[knot].position, normal = normal_at(knot);
    for (uint axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = position[axis];
    normals[vertex] = uvec2(packSnorm2x16(normal.xy), packSnorm2x16(vec2(normal.z, 1.0)));
}
