#version 460
// MSAA depth resolve: takes a pixel's nearest sample, so that an edge belongs to what is in front.

layout(constant_id = 0) const uint SCALE = 1;
layout(set = 1, binding = 0) uniform sampler2DMS samples;
layout(location = 0) out float out_depth;

void main() {
    out_depth = 0.0;
    for (uint i = 0; i < SCALE * SCALE; i++) {
        ivec2 texel = ivec2(gl_FragCoord.xy) * int(SCALE) + ivec2(i % SCALE, i / SCALE);
        for (int s = 0; s < 4; s++) out_depth = max(out_depth, texelFetch(samples, texel, s).r);
    }
}
