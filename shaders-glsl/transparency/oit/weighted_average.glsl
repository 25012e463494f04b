// The OIT composite's weighted average, which both sample counts share.

layout(location = 0) out vec4 out_light;

// Normalises the accumulated colour by its weights, and scales it by the fragments' combined coverage.
vec4 weighted_average(vec4 accumulation, vec4 coverage) {
    return vec4(min(accumulation.rgb / max(accumulation.a, 1e-7), 65000.0) * coverage.r, 0.0);
}
