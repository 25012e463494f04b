#version 460

#include <common.glsl>
#include "sky_table.glsl"

layout(local_size_x = 1) in;
layout(set = 1, binding = 0) buffer SkySums { float sky_sums[]; };

void main() {
    float sum = 0.0;
    for (uint row = 0; row < SKY_CELLS.y; row++) {
        sum += sky_sums[(row + 1) * SKY_CELLS.x - 1];
        sky_sums[ROW_TOTALS + row] = sum;
    }
}
