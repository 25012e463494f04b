// Each pixel's random numbers. Every pair is a Sobol sequence of its own, shuffled and Owen-scrambled
// (Burley, "Practical Hash-based Owen Scrambling", 2020).

uint pixel_seed;
uint sample_number;

// Jarzynski and Olano, "Hash Functions for GPU Rendering", 2020.
uint pcg(uint value) {
    uint state = value * 747796405u + 2891336453u;
    uint word = (state >> ((state >> 28) + 4) ^ state) * 277803737u;
    return word >> 22 ^ word;
}

float fraction_of(uint bits) { return float(bits >> 8) * exp2(-24.0); }

// Each bit flips by the bits below it alone, which is Owen's scrambling of the reversed number.
uint scramble_and_reverse(uint bits, uint seed) {
    bits += seed;
    bits ^= bits * 0x6c50b47cu;
    bits ^= bits * 0xb82f1e52u;
    bits ^= bits * 0xc7afe638u;
    bits ^= bits * 0x8d22f6e6u;
    return bitfieldReverse(bits);
}

// Pair number `pair` of this sample.
vec2 even_pair(uint pair) {
    uint seed = pcg(pixel_seed + pair);
    uint first = scramble_and_reverse(bitfieldReverse(sample_number), seed), second = first;
    // Sobol's second matrix is Pascal's triangle, modulo 2.
    second ^= (second & 0xaaaaaaaau) >> 1;
    second ^= (second & 0xccccccccu) >> 2;
    second ^= (second & 0xf0f0f0f0u) >> 4;
    second ^= (second & 0xff00ff00u) >> 8;
    second ^= second >> 16;
    return vec2(fraction_of(scramble_and_reverse(first, pcg(seed))), fraction_of(scramble_and_reverse(second, pcg(~seed))));
}

// For choices whose number is not known beforehand.
uint noise_state;

float next_noise() {
    noise_state = pcg(noise_state);
    return fraction_of(noise_state);
}
