// What hides the environment from a point, for the passes that find it and those that shade with it.
#ifndef ASHLAR_OCCLUSION
#define ASHLAR_OCCLUSION

#include <common.glsl>

// The hidden directions of a hemisphere, weighed by their cosine over pi. `w` is their share of it,
// and `xyz` their sum as vectors. With nothing in the way, all four are zero.
#define Blocked vec4

// A texel of the occlusion image also holds the distance along the view's axis, or this.
const float NOTHING_THERE = 1e30;

uvec2 pack_occlusion(Blocked blocked, float depth) {
    uvec4 codes = uvec4(ivec4(round(clamp(blocked, -1.0, 1.0) * vec4(63.0, 63.0, 63.0, 2047.0))));
    codes.xyz &= 127;
    return uvec2(codes.x | codes.y << 7 | codes.z << 14 | codes.w << 21, floatBitsToUint(depth));
}

Blocked unpack_blocked(uvec4 texel) {
    ivec3 direction = ivec3(texel.x << 25, texel.x << 18, texel.x << 11) >> 25;
    return vec4(vec3(direction) / 63.0, float(texel.x >> 21) / 2047.0);
}

float unpack_depth(uvec4 texel) { return uintBitsToFloat(texel.y); }

// Near 1 for a texel whose depth is within `tolerance` of a surface's, and falling fast beyond.
float on_same_surface(float depth, float expected, float tolerance) {
    return 1.0 / (1.0 + square(square(min(abs(depth - expected) / tolerance, 1e3))));
}

// The light that arrives, as a share of what would with nothing in the way, if what is in the way
// has the receiver's albedo and is lit as it is (Stewart and Langer, "Towards accurate recovery of
// shape from shading under diffuse lighting", 1997).
vec3 with_bounces(float visibility, vec3 albedo) {
    return visibility / max(1.0 - saturate(albedo) * (1.0 - visibility), 1e-4);
}

// The mean open direction. A whole hemisphere's directions sum to two thirds of its normal.
vec3 bent_normal(vec3 normal, Blocked blocked) {
    return unit(normal * (2.0 / 3.0) - blocked.xyz);
}

// The share of a specular lobe that the open directions, taken as a cone, let through (after Jimenez
// et al., "Practical Real-Time Strategies for Accurate Indirect Occlusion", 2016).
float specular_visibility(vec3 normal, Blocked blocked, vec3 reflected, float alpha) {
    // The cone is a rough stand-in, so even a mirror sees its edge softly, and never trusts it wholly.
    float width = 0.4 + 2.0 * alpha;
    float in_cone = saturate(0.5 + (dot(reflected, bent_normal(normal, blocked)) - sqrt(blocked.w)) / width);
    float in_hemisphere = saturate(0.5 + dot(reflected, normal) / width);
    return mix(saturate((in_cone + 1e-3) / (in_hemisphere + 1e-3)), 1.0 - blocked.w, max(alpha, 0.25));
}

#endif
