#version 460
// Writes which of its variants ran. The first two are drop-in variants, and the third has another binding.
#pragma variant large_points depth_clamp
#pragma variant large_points
#pragma variant int64_atomics

#ifdef HAS_INT64_ATOMICS
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#extension GL_EXT_shader_atomic_int64 : require
layout(set = 1, binding = 1) buffer Sum { uint64_t sum[]; };
#endif

layout(local_size_x = 4) in;
layout(set = 1, binding = 0) writeonly buffer Report { uint report[]; };

void main() {
    uint variant = 0;
#ifdef HAS_LARGE_POINTS
    variant += 1;
#endif
#ifdef HAS_DEPTH_CLAMP
    variant += 10;
#endif
#ifdef HAS_INT64_ATOMICS
    variant += 100;
    atomicAdd(sum[0], uint64_t(0xc0000000u));
#endif
    if (gl_LocalInvocationIndex == 0) report[0] = variant;
}
