// Image-based lighting (IBL): how the split-sum DFG LUT, the prefiltered cube map and the SH are parametrised.
#ifndef ASHLAR_IBL
#define ASHLAR_IBL

const uint DFG_LUT_SIZE = 32;

// The DFG LUT's columns are closer together at grazing angles, where it changes fastest.
vec2 dfg_lut_uv(float n_dot_v, float roughness) {
    return (vec2(sqrt(n_dot_v), roughness) * float(DFG_LUT_SIZE - 1) + 0.5) / float(DFG_LUT_SIZE);
}

// These map a roughness to its place in the prefiltered mip chain, from 0 to 1, and back.
float roughness_to_mip_fraction(float roughness) { return roughness * (2.0 - roughness); }
float mip_fraction_to_roughness(float mip_fraction) { return 1.0 - sqrt(1.0 - mip_fraction); }

// Evaluates the first nine spherical harmonics (SH), without their constant factors.
float[9] sh_basis(vec3 d) {
    return float[](1.0, d.x, d.y, d.z, d.x * d.y, d.y * d.z, d.z * d.x, 3.0 * d.z * d.z - 1.0, d.x * d.x - d.y * d.y);
}

#endif
