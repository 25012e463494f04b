#version 460
// Evaluates each function of `noise.glsl` at the given points, for a test to read back.

#include <noise.glsl>

layout(local_size_x = 64) in;
layout(set = 1, binding = 0) readonly buffer Points { vec4 points[]; };
layout(set = 1, binding = 1) writeonly buffer Samples { float samples[][9]; };

void main() {
    uint seed = gl_GlobalInvocationID.x;
    if (seed >= points.length()) return;
    vec3 point = points[seed].xyz, curl = noise_curl(point, seed);
    Octaves octaves = Octaves(4, 2.0, 0.5);
    samples[seed] = float[](
        noise_random(7, seed), noise_value(point, seed), noise_gradient(point, seed), noise_simplex(point, seed),
        noise_fractal(point, seed, octaves), noise_ridged(point, seed, octaves), curl.x, curl.y, curl.z
    );
}
