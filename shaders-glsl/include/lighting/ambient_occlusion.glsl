// Screen-space ambient occlusion (SSAO): the texel format that GTAO writes, and the terms that shading
// derives from it.
#ifndef ASHLAR_OCCLUSION
#define ASHLAR_OCCLUSION

#include <common.glsl>

// This describes a hemisphere's occluded directions, each weighted by its cosine over pi. `w` is the
// occluded fraction, and `xyz` is their vector sum. All four are zero for an unoccluded point.
#define AoSample vec4

// An AO texel also holds its linear depth, which has this value for the background.
const float BACKGROUND_DEPTH = 1e30;

uvec2 pack_ao(AoSample ao, float depth) {
    uvec4 codes = uvec4(ivec4(round(clamp(ao, -1.0, 1.0) * vec4(63.0, 63.0, 63.0, 2047.0))));
    codes.xyz &= 127;
    return uvec2(codes.x | codes.y << 7 | codes.z << 14 | codes.w << 21, floatBitsToUint(depth));
}

AoSample unpack_ao(uvec4 texel) {
    ivec3 direction = ivec3(texel.x << 25, texel.x << 18, texel.x << 11) >> 25;
    return vec4(vec3(direction) / 63.0, float(texel.x >> 21) / 2047.0);
}

float unpack_ao_depth(uvec4 texel) { return uintBitsToFloat(texel.y); }

// This bilateral weight is near 1 within `tolerance` of the expected depth, and falls fast beyond.
float bilateral_weight(float depth, float expected, float tolerance) {
    return 1.0 / (1.0 + square(square(min(abs(depth - expected) / tolerance, 1e3))));
}

// Multi-bounce AO adds interreflection to `visibility`. It assumes that the occluders have the receiver's
// albedo and lighting (Stewart and Langer, "Towards accurate recovery of shape from shading under diffuse
// lighting", 1997).
vec3 multi_bounce_ao(float visibility, vec3 albedo) {
    return visibility / max(1.0 - saturate(albedo) * (1.0 - visibility), 1e-4);
}

// The bent normal is the mean unoccluded direction. A whole hemisphere's directions sum to two thirds of its normal.
vec3 bent_normal(vec3 normal, AoSample ao) {
    return unit(normal * (2.0 / 3.0) - ao.xyz);
}

// Specular occlusion is the fraction of a specular lobe inside the cone of unoccluded directions (after
// Jimenez et al., "Practical Real-Time Strategies for Accurate Indirect Occlusion", 2016).
float specular_occlusion(vec3 normal, AoSample ao, vec3 reflected, float alpha) {
    // The cone is approximate, so even a mirror gets a soft edge and some of the diffuse AO.
    float width = 0.4 + 2.0 * alpha;
    float in_cone = saturate(0.5 + (dot(reflected, bent_normal(normal, ao)) - sqrt(ao.w)) / width);
    float in_hemisphere = saturate(0.5 + dot(reflected, normal) / width);
    return mix(saturate((in_cone + 1e-3) / (in_hemisphere + 1e-3)), 1.0 - ao.w, max(alpha, 0.25));
}

#endif
