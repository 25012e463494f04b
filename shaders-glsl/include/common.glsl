// Constants and small math functions that all shaders share.
#ifndef ASHLAR_COMMON
#define ASHLAR_COMMON

#extension GL_EXT_control_flow_attributes : require

const float PI = 3.14159265359;
// This is a little under the largest half float, so that blending cannot round up to infinity.
const float MAX_RADIANCE = 65000.0;

float square(float x) { return x * x; }
float saturate(float x) { return clamp(x, 0.0, 1.0); }
vec3 saturate(vec3 x) { return clamp(x, 0.0, 1.0); }
float max_component(vec3 v) { return max(v.x, max(v.y, v.z)); }
float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

// Normalises `v`, but leaves the zero vector zero.
vec3 unit(vec3 v) { return v * inversesqrt(max(dot(v, v), 1e-36)); }

// Returns an orthonormal basis with `z` as its third axis (Duff et al., "Building an Orthonormal Basis,
// Revisited", 2017).
mat3 basis_around(vec3 z) {
    float side = z.z >= 0.0 ? 1.0 : -1.0;
    float a = -1.0 / (side + z.z);
    float b = z.x * z.y * a;
    return mat3(vec3(1.0 + side * z.x * z.x * a, side * b, -side * z.x), vec3(b, side + z.y * z.y * a, -z.y), z);
}

// Returns the threshold of a 4 x 4 ordered dither, between 0 and 1 (Bayer, 1973).
float bayer(uvec2 pixel) {
    uint mixed = pixel.x ^ pixel.y;
    return (float((mixed & 1) << 3 | (pixel.y & 1) << 2 | (mixed & 2) | (pixel.y & 2) >> 1) + 0.5) / 16.0;
}

// Returns point `index` of a Hammersley set of `count` points in the unit square.
vec2 hammersley(uint index, uint count) {
    return vec2((float(index) + 0.5) / float(count), float(bitfieldReverse(index)) * exp2(-32.0));
}

#endif
