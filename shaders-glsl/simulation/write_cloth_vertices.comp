#version 460
// Writes the cloth mesh's vertex streams, in the formats of gpu_scene/meshes/vertex.rs.

#include "cloth_normal.glsl"

layout(set = 1, binding = 0) readonly buffer ParticlesOfVertices { uint particle_of_vertex[]; };
layout(set = 1, binding = 1) writeonly buffer Positions { float positions[]; };
layout(set = 1, binding = 2) writeonly buffer Normals { uvec2 normals[]; };

void main() {
    uint vertex = gl_GlobalInvocationID.x;
    if (vertex >= push.count) return;
    uint particle = particle_of_vertex[vertex];
    vec3 position = particles[particle].position, normal = normal_at(particle);
    for (uint axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = position[axis];
    normals[vertex] = uvec2(packSnorm2x16(normal.xy), packSnorm2x16(vec2(normal.z, 1.0)));
}
