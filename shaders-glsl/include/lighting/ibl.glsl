// How the environment's light is stored, for the shaders that write it and those that read it.
#ifndef ASHLAR_IBL
#define ASHLAR_IBL

const uint DFG_LUT_SIZE = 32;

// The albedo table's columns are closer together at grazing angles, where it changes fastest.
vec2 dfg_lut_uv(float n_dot_v, float roughness) {
    return (vec2(sqrt(n_dot_v), roughness) * float(DFG_LUT_SIZE - 1) + 0.5) / float(DFG_LUT_SIZE);
}

// How far down the prefiltered cube's levels a roughness is, from 0 to 1, and the reverse.
float blur_of_roughness(float roughness) { return roughness * (2.0 - roughness); }
float roughness_of_blur(float blur) { return 1.0 - sqrt(1.0 - blur); }

// The first nine spherical harmonics, without their constant factors.
float[9] harmonic_polynomials(vec3 d) {
    return float[](1.0, d.x, d.y, d.z, d.x * d.y, d.y * d.z, d.z * d.x, 3.0 * d.z * d.z - 1.0, d.x * d.x - d.y * d.y);
}

#endif
