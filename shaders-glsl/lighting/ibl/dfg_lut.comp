#version 460
// The DFG LUT of split-sum IBL: integrates the GGX BRDF into weights for f0 and f90, by view angle and roughness.

#include <bsdf/brdf.glsl>
#include <lighting/ibl.glsl>

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0, rgba16f) writeonly uniform image2D target;

const uint SAMPLES = 512;

void main() {
    vec2 place = vec2(gl_GlobalInvocationID.xy) / float(DFG_LUT_SIZE - 1);
    float n_dot_v = max(square(place.x), 1e-4), alpha = max(square(place.y), 1e-4);
    vec3 to_eye = vec3(sqrt(1.0 - square(n_dot_v)), 0.0, n_dot_v);
    float masking = 2.0 * n_dot_v / (n_dot_v + sqrt(mix(square(n_dot_v), 1.0, square(alpha))));

    vec2 dfg = vec2(0.0);
    for (uint i = 0; i < SAMPLES; i++) {
        vec3 halfway = sample_vndf(to_eye, vec2(alpha), hammersley(i, SAMPLES));
        float n_dot_l = max(reflect(-to_eye, halfway).z, 0.0);
        float unshadowed = 4.0 * n_dot_l * n_dot_v * smith_visibility(n_dot_v, n_dot_l, alpha) / masking;
        float fresnel_weight = schlick_weight(dot(to_eye, halfway));
        dfg += unshadowed * vec2(1.0 - fresnel_weight, fresnel_weight);
    }
    imageStore(target, ivec2(gl_GlobalInvocationID.xy), vec4(dfg / float(SAMPLES), 0.0, 0.0));
}
