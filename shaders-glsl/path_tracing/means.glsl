// A pixel's means, from its sums.

#include <common.glsl>
#include "record.glsl"

layout(set = 1, binding = 0) uniform sampler2DArray record;

vec4 sums_at(ivec2 pixel, int layer) { return texelFetch(record, ivec3(pixel, layer), 0); }
float samples_at(ivec2 pixel) { return max(sums_at(pixel, ALBEDO_LAYER).a, 1.0); }
vec4 light_at(ivec2 pixel) { return sums_at(pixel, LIGHT_LAYER) / samples_at(pixel); }
// What is filtered is light over this, so that textures stay sharp.
vec3 albedo_at(ivec2 pixel) { return sums_at(pixel, ALBEDO_LAYER).rgb / samples_at(pixel) + 0.05; }
