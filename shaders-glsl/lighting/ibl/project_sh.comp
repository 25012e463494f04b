#version 460
// Projects the environment onto nine spherical harmonics (SH), convolved with the cosine lobe for diffuse
// IBL (Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance Environment Maps", 2001).

#include <lighting/ibl.glsl>
#include "cube.glsl"

const uint THREADS = 64;

layout(local_size_x = THREADS) in;
layout(set = 1, binding = 0) uniform sampler2DArray radiance;
layout(set = 1, binding = 1) writeonly buffer Harmonics { vec4 coefficients[9]; } harmonics;

// Each factor is 4 pi times the basis function's squared normalisation, times the cosine lobe's 1, 2/3 or 1/4.
const float FACTORS[9] = float[](1.0, 2.0, 2.0, 2.0, 15.0 / 4.0, 15.0 / 4.0, 15.0 / 4.0, 5.0 / 16.0, 15.0 / 16.0);

// Alpha sums the weights.
shared vec4 partial_sums[THREADS][9];

void main() {
    uint thread = gl_LocalInvocationIndex, size = textureSize(radiance, 0).x;
    vec4 sums[9];
    for (uint i = 0; i < 9; i++) sums[i] = vec4(0.0);
    for (uint index = thread; index < 6 * size * size; index += THREADS) {
        uvec3 texel = uvec3(index % size, index / size % size, index / (size * size));
        vec3 point = cube_point((vec2(texel.xy) + 0.5) / float(size), texel.z);
        float solid_angle = pow(dot(point, point), -1.5);
        vec3 color = texelFetch(radiance, ivec3(texel), 0).rgb;
        float basis[9] = sh_basis(normalize(point));
        for (uint i = 0; i < 9; i++) sums[i] += vec4(color * basis[i], 1.0) * solid_angle;
    }
    partial_sums[thread] = sums;
    barrier();

    if (thread < 9) {
        vec4 total = vec4(0.0);
        for (uint other = 0; other < THREADS; other++) total += partial_sums[other][thread];
        harmonics.coefficients[thread] = total * (FACTORS[thread] / total.a);
    }
}
