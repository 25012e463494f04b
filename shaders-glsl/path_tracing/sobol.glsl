// The Sobol sampler. Each pair of dimensions is a 2D Sobol sequence of its own, shuffled and Owen-scrambled for each
// pixel (Burley, "Practical Hash-based Owen Scrambling", 2020).

uint pixel_seed;
uint sample_index;

// This is the PCG hash (Jarzynski and Olano, "Hash Functions for GPU Rendering", 2020).
uint pcg(uint value) {
    uint state = value * 747796405u + 2891336453u;
    uint word = (state >> ((state >> 28) + 4) ^ state) * 277803737u;
    return word >> 22 ^ word;
}

float to_unit_float(uint bits) { return float(bits >> 8) * exp2(-24.0); }

// Each bit is flipped by the lower bits alone, which is Owen scrambling of the bit-reversed number.
uint scramble_and_reverse(uint bits, uint seed) {
    bits += seed;
    bits ^= bits * 0x6c50b47cu;
    bits ^= bits * 0xb82f1e52u;
    bits ^= bits * 0xc7afe638u;
    bits ^= bits * 0x8d22f6e6u;
    return bitfieldReverse(bits);
}

// Returns the current sample's point in the pair of dimensions with index `pair`.
vec2 sobol_2d(uint pair) {
    uint seed = pcg(pixel_seed + pair);
    uint first = scramble_and_reverse(bitfieldReverse(sample_index), seed), second = first;
    // Sobol's second generator matrix is Pascal's triangle, modulo 2.
    second ^= (second & 0xaaaaaaaau) >> 1;
    second ^= (second & 0xccccccccu) >> 2;
    second ^= (second & 0xf0f0f0f0u) >> 4;
    second ^= (second & 0xff00ff00u) >> 8;
    second ^= second >> 16;
    return vec2(to_unit_float(scramble_and_reverse(first, pcg(seed))), to_unit_float(scramble_and_reverse(second, pcg(~seed))));
}

// White noise serves the choices whose count is not known in advance, such as stochastic alpha tests.
uint rng_state;

float next_random() {
    rng_state = pcg(rng_state);
    return to_unit_float(rng_state);
}
