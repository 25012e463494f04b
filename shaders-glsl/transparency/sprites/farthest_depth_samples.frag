#version 460
// Resolves MSAA depth to the farthest sample, for soft particles. The depth test handles the nearer ones.

layout(set = 1, binding = 0) uniform sampler2DMS depth;
layout(location = 0) out float out_depth;

void main() {
    out_depth = 1.0;
    for (int index = 0; index < 4; index++) out_depth = min(out_depth, texelFetch(depth, ivec2(gl_FragCoord.xy), index).r);
}
