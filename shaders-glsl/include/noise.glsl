// Seeded noise in three dimensions. Each function gives the values of its namesake in
// renderer/math/noise.rs, which names the sources.
#ifndef NOISE_GLSL
#define NOISE_GLSL

const float NOISE_GRADIENT_SCALE = 0.96;
const float NOISE_SIMPLEX_SCALE = 76.0;

struct Octaves {
    uint count;
    float lacunarity;
    float gain;
};

uint noise_hash(uint bits) {
    bits += 0x9e3779b9u;
    bits = (bits ^ bits >> 16) * 0x7feb352du;
    bits = (bits ^ bits >> 15) * 0x846ca68bu;
    return bits ^ bits >> 16;
}

uint noise_hash_cell(vec3 cell, uint seed) {
    uvec3 whole = uvec3(ivec3(cell));
    return noise_hash(noise_hash(noise_hash(noise_hash(seed) + whole.x) + whole.y) + whole.z);
}

float noise_fraction(uint bits) {
    return float(bits >> 8) / 16777216.0;
}

// Picks one of Perlin's twelve gradients, which point to the middles of a cube's edges.
vec3 noise_edge_direction(uint bits) {
    vec2 signs = vec2((bits & 1u) == 0u ? 1.0 : -1.0, (bits & 2u) == 0u ? 1.0 : -1.0);
    uint axis = (bits >> 2) % 3u;
    return axis == 0u ? vec3(0.0, signs) : axis == 1u ? vec3(signs.x, 0.0, signs.y) : vec3(signs, 0.0);
}

// Returns value noise in x and gradient noise in y. The compiler drops the one that is not used.
vec2 noise_blend_corners(vec3 point, uint seed) {
    vec3 cell = floor(point);
    vec3 inside = point - cell;
    vec3 eased = inside * inside * inside * (inside * (6.0 * inside - 15.0) + 10.0);
    vec2 sum = vec2(0.0);
    for (uint index = 0u; index < 8u; index++) {
        vec3 corner = vec3(uvec3(index, index >> 1, index >> 2) & 1u);
        vec3 weights = mix(1.0 - eased, eased, corner);
        uint bits = noise_hash_cell(cell + corner, seed);
        vec2 shares = vec2(2.0 * noise_fraction(bits) - 1.0, dot(noise_edge_direction(bits), inside - corner));
        sum += weights.x * weights.y * weights.z * shares;
    }
    return sum;
}

// Returns simplex noise in w, and its gradient in xyz.
vec4 noise_simplex_with_slope(vec3 point, uint seed) {
    vec3 cell = floor(point + (point.x + point.y + point.z) / 3.0);
    vec3 inside = point - cell + (cell.x + cell.y + cell.z) / 6.0;
    // The way through the tetrahedron's corners steps along the largest coordinate first.
    ivec3 ranks = ivec3(inside.x >= inside.y, inside.y > inside.x, inside.z > inside.x)
                + ivec3(inside.x >= inside.z, inside.y >= inside.z, inside.z > inside.y);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < 4; index++) {
        vec3 corner = vec3(greaterThanEqual(ranks + index, ivec3(3)));
        vec3 offset = inside - corner + float(index) / 6.0;
        float falloff = max(0.5 - dot(offset, offset), 0.0);
        vec3 direction = noise_edge_direction(noise_hash_cell(cell + corner, seed));
        float ramp = dot(direction, offset);
        sum += falloff * falloff * falloff * vec4(direction * falloff - 8.0 * ramp * offset, falloff * ramp);
    }
    return NOISE_SIMPLEX_SCALE * sum;
}

// Returns fractal noise (fBm) in x and ridged noise in y. The compiler drops the one that is not used.
vec2 noise_mean_of_octaves(vec3 point, uint seed, Octaves octaves) {
    vec2 sum = vec2(0.0);
    float total = 0.0;
    float amplitude = 1.0;
    for (uint octave = 0u; octave < octaves.count; octave++) {
        float layer = noise_simplex_with_slope(point, seed).w;
        float crest = 1.0 - abs(layer);
        sum += amplitude * vec2(layer, crest * crest);
        total += amplitude;
        amplitude *= octaves.gain;
        point = point * octaves.lacunarity + 0.375;
        seed = noise_hash(seed);
    }
    return total > 0.0 ? sum / total : vec2(0.0);
}

float noise_random(uint index, uint seed) {
    return noise_fraction(noise_hash(index + noise_hash(seed)));
}

float noise_value(vec3 point, uint seed) {
    return noise_blend_corners(point, seed).x;
}

float noise_gradient(vec3 point, uint seed) {
    return NOISE_GRADIENT_SCALE * noise_blend_corners(point, seed).y;
}

float noise_simplex(vec3 point, uint seed) {
    return noise_simplex_with_slope(point, seed).w;
}

float noise_fractal(vec3 point, uint seed, Octaves octaves) {
    return noise_mean_of_octaves(point, seed, octaves).x;
}

float noise_ridged(vec3 point, uint seed, Octaves octaves) {
    return noise_mean_of_octaves(point, seed, octaves).y;
}

vec3 noise_curl(vec3 point, uint seed) {
    vec3 x = noise_simplex_with_slope(point, seed).xyz;
    vec3 y = noise_simplex_with_slope(point, noise_hash(seed)).xyz;
    vec3 z = noise_simplex_with_slope(point, noise_hash(noise_hash(seed))).xyz;
    return vec3(z.y - y.z, x.z - z.x, y.x - x.y);
}

#endif
