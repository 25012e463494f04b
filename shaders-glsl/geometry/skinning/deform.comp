#version 460
// Morphs and skins one mesh's vertices into its copies. x counts vertices, and y copies.

#include <common.glsl>

const uint NONE = 0, RIGID = 1, LINEAR = 2, DUAL_QUATERNION = 3;
layout(constant_id = 0) const uint SKINNING = NONE;
layout(constant_id = 1) const bool IS_MORPHED = false;
layout(constant_id = 2) const bool HAS_NORMALS = false;
layout(constant_id = 3) const bool HAS_TANGENTS = false;

// Its influences and offsets end where those of the next vertex begin.
struct RestVertex {
    vec3 position;
    uint first_influence;
    vec3 normal;
    uint first_offset;
    vec4 tangent;
};

struct JointWeight {
    uint joint;
    float weight;
};

struct TargetOffset {
    uint target;
    float position[3];
    float normal[3];
    float tangent[3];
};

struct PosedCopy {
    uint first_vertex;
    uint first_row;
    uint first_weight;
};

layout(local_size_x = 64) in;
layout(set = 1, binding = 0) readonly buffer Rest { RestVertex rest[]; };
// The strongest of each vertex comes first.
layout(set = 1, binding = 1) readonly buffer Influences { JointWeight influences[]; };
layout(set = 1, binding = 2) readonly buffer Offsets { TargetOffset offsets[]; };
layout(set = 1, binding = 3) readonly buffer Copies { PosedCopy copies[]; };
// For each joint, the three rows of its matrix. With dual quaternions they hold only its stretch,
// and the real and the dual part follow.
layout(set = 1, binding = 4) readonly buffer Rows { vec4 rows[]; };
layout(set = 1, binding = 5) readonly buffer Weights { float weights[]; };
layout(set = 1, binding = 6) writeonly buffer Positions { float positions[]; };
layout(set = 1, binding = 7) writeonly buffer Normals { uvec2 normals[]; };
layout(set = 1, binding = 8) writeonly buffer Tangents { uvec2 tangents[]; };

vec3 vector(float parts[3]) { return vec3(parts[0], parts[1], parts[2]); }

uvec2 pack_direction(vec3 direction, float side) {
    direction = unit(direction);
    return uvec2(packSnorm2x16(direction.xy), packSnorm2x16(vec2(direction.z, side)));
}

void morph(inout RestVertex vertex, uint end, uint first_weight) {
    for (uint i = vertex.first_offset; i < end; i++) {
        float weight = weights[first_weight + offsets[i].target];
        if (weight == 0.0) continue;
        vertex.position += weight * vector(offsets[i].position);
        if (HAS_NORMALS) vertex.normal += weight * vector(offsets[i].normal);
        if (HAS_TANGENTS) vertex.tangent.xyz += weight * vector(offsets[i].tangent);
    }
}

// Kavan et al., "Geometric Skinning with Approximate Dual Quaternion Blending", 2008.
mat3x4 moved_rigidly(mat3x4 stretch, vec4 real, vec4 dual) {
    float size = length(real);
    real /= size, dual /= size;
    vec3 translation = 2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    mat4x3 columns = transpose(stretch);
    for (int i = 0; i < 3; i++) columns[i] += 2.0 * cross(real.xyz, cross(real.xyz, columns[i]) + real.w * columns[i]);
    columns[3] = translation;
    return transpose(columns);
}

// By rows.
mat3x4 blend_joints(uint first, uint end, uint first_row) {
    mat3x4 sum = mat3x4(0.0);
    vec4 real = vec4(0.0), dual = vec4(0.0), strongest = vec4(0.0);
    for (uint i = first; i < (SKINNING == RIGID ? first + 1 : end); i++) {
        uint row = first_row + influences[i].joint * (SKINNING == DUAL_QUATERNION ? 5 : 3);
        float weight = SKINNING == RIGID ? 1.0 : influences[i].weight;
        sum += weight * mat3x4(rows[row], rows[row + 1], rows[row + 2]);
        if (SKINNING == DUAL_QUATERNION) {
            vec4 turn = rows[row + 3];
            if (i == first) strongest = turn;
            // Of the two quaternions of a rotation, the one that lies the short way round.
            if (dot(turn, strongest) < 0.0) weight = -weight;
            real += weight * turn, dual += weight * rows[row + 4];
        }
    }
    return SKINNING == DUAL_QUATERNION ? moved_rigidly(sum, real, dual) : sum;
}

void skin(inout RestVertex vertex, mat3x4 matrix) {
    vertex.position = vec4(vertex.position, 1.0) * matrix;
    if (!HAS_NORMALS && !HAS_TANGENTS) return;
    mat3 linear = mat3(matrix);
    linear /= max(max_component(abs(linear[0]) + abs(linear[1]) + abs(linear[2])), 1e-30);
    mat3 cofactors = mat3(cross(linear[1], linear[2]), cross(linear[2], linear[0]), cross(linear[0], linear[1]));
    float handedness = dot(linear[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    vertex.normal = vertex.normal * cofactors * handedness;
    vertex.tangent = vec4(vertex.tangent.xyz * linear, vertex.tangent.w * handedness);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index + 1 >= rest.length()) return;
    PosedCopy copy = copies[gl_WorkGroupID.y];
    RestVertex vertex = rest[index];
    if (IS_MORPHED) morph(vertex, rest[index + 1].first_offset, copy.first_weight);
    if (SKINNING != NONE) skin(vertex, blend_joints(vertex.first_influence, rest[index + 1].first_influence, copy.first_row));

    uint place = copy.first_vertex + index;
    for (uint axis = 0; axis < 3; axis++) positions[3 * place + axis] = vertex.position[axis];
    if (HAS_NORMALS) normals[place] = pack_direction(vertex.normal, 1.0);
    if (HAS_TANGENTS) tangents[place] = pack_direction(vertex.tangent.xyz, vertex.tangent.w < 0.0 ? -1.0 : 1.0);
}
