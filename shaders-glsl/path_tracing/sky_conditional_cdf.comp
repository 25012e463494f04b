#version 460
// Builds the conditional CDF of each row of the environment, from luminance times solid angle.

#include <lighting/sky.glsl>
#include "sky_cdf.glsl"

layout(local_size_x = 8) in;
layout(set = 1, binding = 3) writeonly buffer SkyCdf { float sky_cdf[]; };

// Sampling a cell's four corners covers every texel that bilinear filtering blends into it. This reads two of them.
float edge_luminance(uvec2 cell) {
    const float ANGLE = PI / float(SKY_CELLS.y);
    return max(luminance(sky_radiance(cell_direction(cell), ANGLE) + sky_radiance(cell_direction(cell + uvec2(0, 1)), ANGLE)), 0.0);
}

void main() {
    uint row = gl_GlobalInvocationID.x;
    float ring = length(cell_direction(vec2(0.0, row + 0.5)).xz), sum = 0.0, left = edge_luminance(uvec2(0, row));
    for (uint column = 0; column < SKY_CELLS.x; column++) {
        float right = edge_luminance(uvec2(column + 1, row));
        sum += (left + right + 1e-12) * ring;
        sky_cdf[row * SKY_CELLS.x + column] = sum;
        left = right;
    }
}
