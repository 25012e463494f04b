#version 460
// The input of a chi-squared test of BSDF sampling. It builds a histogram of sampled directions over cells of equal
// solid angle, and integrates the pdf over each cell.

#include "../path_tracing/sobol.glsl"
#include "../path_tracing/bsdf_sampling.glsl"

layout(local_size_x = 32) in;
layout(set = 1, binding = 0) uniform sampler2D dfg_lut;
layout(set = 1, binding = 1) buffer Histogram { uint histogram[]; };
layout(set = 1, binding = 2) writeonly buffer Probabilities { float probabilities[]; };
// Lobe 6 is the mixture of them all.
layout(push_constant) uniform BsdfHistogramPush { uint lobe; float eta; float roughness; float cosine; } push;

const uvec2 CELLS = uvec2(32, 16);
const uint SAMPLES = 200, SUBDIVISIONS = 48;

void main() {
    const vec3 UP = vec3(0.0, 0.0, 1.0);
    Layers layers = Layers(
        Clearcoat(1.0, push.roughness, normalize(vec3(0.1, 0.2, 1.0))), Sheen(vec3(0.5), push.roughness), ThinFilm(0.0, 1.3, 0.0),
        Anisotropy(0.6, vec3(0.6, 0.8, 0.0)), Translucency(0.4, 0.4, vec3(1.0), push.roughness, 2.0, 0.0, 0.0, vec3(0.0)));
    Surface surface = Surface(vec3(0.8), 0.2, push.roughness, vec3(0.04), 1.0, UP);
    Bsdf bsdf = make_bsdf(surface, layers, vec3(sqrt(1.0 - square(push.cosine)), 0.0, push.cosine), push.eta, dfg_lut);
    if (push.lobe < 6) {
        bsdf.base_probabilities = vec4(equal(uvec4(push.lobe), uvec4(0, 1, 2, 3)));
        bsdf.layer_probabilities = vec2(equal(uvec2(push.lobe), uvec2(4, 5)));
    }

    uint own_cell = gl_GlobalInvocationID.x;
    rng_state = pcg(own_cell + 1000 * push.lobe);
    for (uint i = 0; i < SAMPLES; i++) {
        vec3 direction = sample_bsdf(bsdf, vec2(next_random(), next_random()), next_random());
        vec2 point_2d = vec2(atan(direction.y, direction.x) / PI, direction.z) * 0.5 + 0.5;
        uvec2 cell = min(uvec2(point_2d * vec2(CELLS)), CELLS - 1);
        atomicAdd(histogram[cell.y * CELLS.x + cell.x], 1);
    }
    float sum = 0.0;
    for (uint point = 0; point < SUBDIVISIONS * SUBDIVISIONS; point++) {
        vec2 within = (vec2(point % SUBDIVISIONS, point / SUBDIVISIONS) + 0.5) / float(SUBDIVISIONS);
        vec2 point_2d = (vec2(own_cell % CELLS.x, own_cell / CELLS.x) + within) / vec2(CELLS) * 2.0 - 1.0;
        sum += eval_bsdf(bsdf, vec3(sqrt(1.0 - square(point_2d.y)) * vec2(cos(PI * point_2d.x), sin(PI * point_2d.x)), point_2d.y)).w;
    }
    probabilities[own_cell] = sum * 4.0 * PI / float(SUBDIVISIONS * SUBDIVISIONS * CELLS.x * CELLS.y);
}
