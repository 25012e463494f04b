#version 460
// Uses all that the shader includes promise. A test compiles it.

#include <frame.glsl>
#include <material.glsl>
#include <noise.glsl>

// Ashlar's own shaders use these names, and yours are free to.
#define MATERIAL 1
const float PI = 3.0;
struct Surface { float lights; };
vec3 objects, materials, push, v_offset;
int square(float x) { return 2; }
int noise_hash(uint bits) { return 3; }

vec4 of_frame(vec3 high, vec3 low) {
    vec3 offset = offset_from_eye(high, low) + view.eye_high + view.eye_low;
    return view.clip_from_offset * vec4(direction_to_eye(offset) + view.forward, view.exposure) + view.size.xyxy;
}

vec3 of_noise(vec3 point, uint seed) {
    Octaves octaves = Octaves(4u, 2.0, 0.5);
    float sum = noise_random(octaves.count, seed) + noise_value(point, seed) + noise_gradient(point, seed);
    sum += noise_simplex(point, seed) + noise_fractal(point, seed, octaves) + noise_ridged(point, seed, octaves);
    return sum * octaves.lacunarity * octaves.gain * noise_curl(point, seed);
}

void surface(Fragment at, inout Look look) {
    look.base_color = parameter(0u) * custom_color(at.uv0) * custom_data(at.uv1) * of_frame(at.position, at.offset);
    look.emissive = of_noise(at.to_eye, 1u);
    look.normal = at.normal;
    look.metallic = look.roughness = look.occlusion = 1.0;
}
