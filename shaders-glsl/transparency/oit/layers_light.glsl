layout(location = 0) out vec4 out_light;

// The layers' mean light, over the share of the sample that they cover together.
vec4 layers_light(vec4 sums, vec4 cover) {
    return vec4(min(sums.rgb / max(sums.a, 1e-7), 65000.0) * cover.r, 0.0);
}
