// The OIT composite's weighted average, which both sample counts share.

layout(location = 0) out vec4 out_light;

// Normalises the accumulated colour by its weights, and scales it by the fragments' combined coverage.
vec4 layers_light(vec4 sums, vec4 cover) {
    return vec4(min(sums.rgb / max(sums.a, 1e-7), 65000.0) * cover.r, 0.0);
}
