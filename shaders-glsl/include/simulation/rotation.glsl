// Rotations as quaternions, in the order x, y, z, w.
#ifndef ASHLAR_ROTATION
#define ASHLAR_ROTATION

vec3 rotate(vec4 rotation, vec3 v) {
    return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v);
}

mat3 axes_of(vec4 rotation) {
    return mat3(rotate(rotation, vec3(1, 0, 0)), rotate(rotation, vec3(0, 1, 0)), rotate(rotation, vec3(0, 0, 1)));
}

vec4 compose(vec4 second, vec4 first) {
    vec3 axis = second.w * first.xyz + first.w * second.xyz + cross(second.xyz, first.xyz);
    return vec4(axis, second.w * first.w - dot(second.xyz, first.xyz));
}

// Converts a small rotation vector to a quaternion. The angle is accurate to the fourth order, and needs no sine.
vec4 small_rotation(vec3 rotation_vector) {
    return normalize(vec4(rotation_vector * (0.5 + dot(rotation_vector, rotation_vector) / 24.0), 1.0));
}

#endif
