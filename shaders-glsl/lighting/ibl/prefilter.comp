#version 460
// Prefilters the environment for split-sum specular IBL, with a GGX lobe seen head-on (Karis, "Real Shading
// in Unreal Engine 4", 2013). Each sample reads the mip that matches its solid angle (Křivánek and Colbert,
// "Real-time Shading with Filtered Importance Sampling", 2008).

#include <bsdf/brdf.glsl>
#include <lighting/ibl.glsl>
#include "cube.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0) uniform samplerCube radiance;
layout(set = 1, binding = 1, rgba16f) writeonly uniform image2DArray target;

layout(push_constant) uniform PrefilterPush {
    float mip_fraction;
    uint sample_count;
} push;

const vec3 UP = vec3(0.0, 0.0, 1.0);

void main() {
    uvec3 texel = gl_GlobalInvocationID;
    float size = float(imageSize(target).x), source_size = float(textureSize(radiance, 0).x);
    mat3 axes = basis_around(normalize(cube_point((vec2(texel.xy) + 0.5) / size, texel.z)));
    float alpha = max(square(mip_fraction_to_roughness(push.mip_fraction)), 1e-4);
    float texel_solid_angle = 4.0 * PI / (6.0 * square(source_size));

    vec4 sum = vec4(0.0);
    for (uint i = 0; i < push.sample_count; i++) {
        vec3 halfway = sample_vndf(UP, vec2(alpha), hammersley(i, push.sample_count));
        vec3 to_light = reflect(-UP, halfway);
        if (to_light.z <= 0.0) continue;
        float solid_angle = 4.0 / (ggx_distribution(UP, halfway, alpha) * float(push.sample_count));
        float level = max(0.5 * log2(solid_angle / texel_solid_angle) + 0.5, log2(source_size / size));
        float weight = smith_visibility(1.0, to_light.z, alpha) * to_light.z;
        sum += vec4(textureLod(radiance, axes * to_light, level).rgb, 1.0) * weight;
    }
    imageStore(target, ivec3(texel), sum / sum.a);
}
