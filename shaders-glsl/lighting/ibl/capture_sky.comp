#version 460
// Renders the environment into a cube map for IBL. The sun is left out, since it is a directional light.

#include <lighting/sky.glsl>
#include "cube.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 3, rgba16f) writeonly uniform image2DArray target;

void main() {
    uvec3 texel = gl_GlobalInvocationID;
    float size = float(imageSize(target).x);
    vec3 sum = vec3(0.0);
    for (uint corner = 0; corner < 4; corner++) {
        vec2 uv = (vec2(texel.xy) + 0.25 + 0.5 * vec2(corner & 1, corner >> 1)) / size;
        vec3 direction = normalize(cube_point(uv, texel.z));
        vec3 radiance = max(sky_radiance(direction, 1.0 / size), 0.0);
        if (dot(direction, sky.to_sun) > sky.sun_cone_cosine) {
            radiance *= min(sky.sun_ceiling / max(luminance(radiance), 1e-20), 1.0);
        }
        sum += radiance;
    }
    imageStore(target, ivec3(texel), vec4(min(sum / 4.0, MAX_RADIANCE), 1.0));
}
