#version 460
// Makes a cube map's next mip with a box filter. One bilinear sample averages four texels.

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0) uniform sampler2DArray source;
layout(set = 1, binding = 1, rgba16f) writeonly uniform image2DArray target;

void main() {
    ivec3 texel = ivec3(gl_GlobalInvocationID);
    ivec2 size = imageSize(target).xy;
    if (any(greaterThanEqual(texel.xy, size))) return;
    imageStore(target, texel, textureLod(source, vec3((vec2(texel.xy) + 0.5) / vec2(size), texel.z), 0.0));
}
