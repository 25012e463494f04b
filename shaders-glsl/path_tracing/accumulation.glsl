// Reads a pixel's mean radiance and albedo from the sums in the path state image.

#include <common.glsl>
#include "path_state.glsl"

layout(set = 1, binding = 0) uniform sampler2DArray path_state;

vec4 sums_at(ivec2 pixel, int layer) { return texelFetch(path_state, ivec3(pixel, layer), 0); }
float sample_count(ivec2 pixel) { return max(sums_at(pixel, ALBEDO_LAYER).a, 1.0); }
vec4 mean_radiance(ivec2 pixel) { return sums_at(pixel, RADIANCE_LAYER) / sample_count(pixel); }
// The denoiser filters radiance divided by this (albedo demodulation), so that textures stay sharp.
vec3 mean_albedo(ivec2 pixel) { return sums_at(pixel, ALBEDO_LAYER).rgb / sample_count(pixel) + 0.05; }
