#version 460
// Compute skinning: morph targets, then LBS (linear blend skinning) or DQS (dual quaternion skinning). Each posed
// copy of the mesh has its own range of the vertex pool. x counts vertices, and y posed copies.

#include <common.glsl>

const uint NONE = 0, RIGID = 1, LBS = 2, DQS = 3;
layout(constant_id = 0) const uint SKINNING = NONE;
layout(constant_id = 1) const bool IS_MORPHED = false;
layout(constant_id = 2) const bool HAS_NORMALS = false;
layout(constant_id = 3) const bool HAS_TANGENTS = false;

// This is a vertex in the bind pose. Its influences and morph offsets end where those of the next vertex begin.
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
layout(set = 1, binding = 0) readonly buffer BindPose { RestVertex bind_pose[]; };
// Each vertex's largest weight comes first.
layout(set = 1, binding = 1) readonly buffer Influences { JointWeight influences[]; };
layout(set = 1, binding = 2) readonly buffer MorphOffsets { TargetOffset morph_offsets[]; };
layout(set = 1, binding = 3) readonly buffer PosedCopies { PosedCopy posed_copies[]; };
// The joint palette has the three rows of each joint's matrix. For DQS they hold only its scale and shear, and the
// real and the dual part follow.
layout(set = 1, binding = 4) readonly buffer JointRows { vec4 joint_rows[]; };
layout(set = 1, binding = 5) readonly buffer MorphWeights { float morph_weights[]; };
layout(set = 1, binding = 6) writeonly buffer Positions { float positions[]; };
layout(set = 1, binding = 7) writeonly buffer Normals { uvec2 normals[]; };
layout(set = 1, binding = 8) writeonly buffer Tangents { uvec2 tangents[]; };

vec3 to_vec3(float parts[3]) { return vec3(parts[0], parts[1], parts[2]); }

uvec2 pack_direction(vec3 direction, float side) {
    direction = unit(direction);
    return uvec2(packSnorm2x16(direction.xy), packSnorm2x16(vec2(direction.z, side)));
}

void morph(inout RestVertex vertex, uint end, uint first_weight) {
    for (uint i = vertex.first_offset; i < end; i++) {
        float weight = morph_weights[first_weight + morph_offsets[i].target];
        if (weight == 0.0) continue;
        vertex.position += weight * to_vec3(morph_offsets[i].position);
        if (HAS_NORMALS) vertex.normal += weight * to_vec3(morph_offsets[i].normal);
        if (HAS_TANGENTS) vertex.tangent.xyz += weight * to_vec3(morph_offsets[i].tangent);
    }
}

// Applies a blended dual quaternion after `stretch` (Kavan et al., "Geometric Skinning with Approximate Dual
// Quaternion Blending", 2008).
mat3x4 apply_dual_quaternion(mat3x4 stretch, vec4 real, vec4 dual) {
    float size = length(real);
    real /= size, dual /= size;
    vec3 translation = 2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    mat4x3 columns = transpose(stretch);
    for (int i = 0; i < 3; i++) columns[i] += 2.0 * cross(real.xyz, cross(real.xyz, columns[i]) + real.w * columns[i]);
    columns[3] = translation;
    return transpose(columns);
}

// Returns the rows of a vertex's skinning matrix.
mat3x4 blend_joints(uint first, uint end, uint first_row) {
    mat3x4 sum = mat3x4(0.0);
    vec4 real = vec4(0.0), dual = vec4(0.0), pivot = vec4(0.0);
    for (uint i = first; i < (SKINNING == RIGID ? first + 1 : end); i++) {
        uint row = first_row + influences[i].joint * (SKINNING == DQS ? 5 : 3);
        float weight = SKINNING == RIGID ? 1.0 : influences[i].weight;
        sum += weight * mat3x4(joint_rows[row], joint_rows[row + 1], joint_rows[row + 2]);
        if (SKINNING == DQS) {
            vec4 rotation = joint_rows[row + 3];
            if (i == first) pivot = rotation;
            // q and -q are the same rotation. The one in the first joint's hemisphere blends along the shorter arc.
            if (dot(rotation, pivot) < 0.0) weight = -weight;
            real += weight * rotation, dual += weight * joint_rows[row + 4];
        }
    }
    return SKINNING == DQS ? apply_dual_quaternion(sum, real, dual) : sum;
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
    if (index + 1 >= bind_pose.length()) return;
    PosedCopy copy = posed_copies[gl_WorkGroupID.y];
    RestVertex vertex = bind_pose[index];
    if (IS_MORPHED) morph(vertex, bind_pose[index + 1].first_offset, copy.first_weight);
    if (SKINNING != NONE) skin(vertex, blend_joints(vertex.first_influence, bind_pose[index + 1].first_influence, copy.first_row));

    uint output_index = copy.first_vertex + index;
    for (uint axis = 0; axis < 3; axis++) positions[3 * output_index + axis] = vertex.position[axis];
    if (HAS_NORMALS) normals[output_index] = pack_direction(vertex.normal, 1.0);
    if (HAS_TANGENTS) tangents[output_index] = pack_direction(vertex.tangent.xyz, vertex.tangent.w < 0.0 ? -1.0 : 1.0);
}
