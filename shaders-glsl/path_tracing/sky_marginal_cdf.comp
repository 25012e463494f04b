#version 460
// Builds the environment's marginal CDF, from the totals of the rows' conditional CDFs.

#include <common.glsl>
#include "sky_cdf.glsl"

layout(local_size_x = 1) in;
layout(set = 1, binding = 0) buffer SkyCdf { float sky_cdf[]; };

void main() {
    float sum = 0.0;
    for (uint row = 0; row < SKY_CELLS.y; row++) {
        sum += sky_cdf[(row + 1) * SKY_CELLS.x - 1];
        sky_cdf[SKY_CELL_COUNT + row] = sum;
    }
}
