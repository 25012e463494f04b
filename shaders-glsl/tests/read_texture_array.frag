#version 460
// Column N shows texture 2 - N, from a sized array of descriptors or from a bindless one.
#pragma variant descriptor_indexing

#ifdef HAS_DESCRIPTOR_INDEXING
#extension GL_EXT_nonuniform_qualifier : require
layout(set = 2, binding = 0) uniform usampler2D textures[];
#else
layout(set = 1, binding = 0) uniform usampler2D textures[3];
#endif

layout(location = 0) out uint value;

void main() {
    // A helper invocation in the fourth column must not index past the array.
    uint index = 2 - min(uint(gl_FragCoord.x), 2u);
#ifdef HAS_DESCRIPTOR_INDEXING
    value = texelFetch(textures[nonuniformEXT(index)], ivec2(0), 0).x;
#else
    // The baseline may index an array of descriptors only by constants.
    uvec3 values = uvec3(
        texelFetch(textures[0], ivec2(0), 0).x,
        texelFetch(textures[1], ivec2(0), 0).x,
        texelFetch(textures[2], ivec2(0), 0).x
    );
    value = values[index];
#endif
}
