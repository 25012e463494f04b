#version 460
// MSAA colour resolve: averages a pixel's samples with a box filter.

layout(constant_id = 0) const uint SCALE = 1;
layout(set = 1, binding = 0) uniform sampler2DMS samples;
layout(location = 0) out vec4 out_light;

void main() {
    out_light = vec4(0.0);
    for (uint i = 0; i < SCALE * SCALE; i++) {
        ivec2 texel = ivec2(gl_FragCoord.xy) * int(SCALE) + ivec2(i % SCALE, i / SCALE);
        for (int s = 0; s < 4; s++) out_light += texelFetch(samples, texel, s) / float(4 * SCALE * SCALE);
    }
}
