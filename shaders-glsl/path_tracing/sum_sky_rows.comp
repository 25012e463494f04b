#version 460

#include <lighting/sky.glsl>
#include "sky_table.glsl"

layout(local_size_x = 8) in;
layout(set = 1, binding = 3) writeonly buffer SkySums { float sky_sums[]; };

// The four corners of a cell see all the texels that filtering blends into it.
float corners_light(uvec2 cell) {
    const float ANGLE = PI / float(SKY_CELLS.y);
    return max(luminance(sky_radiance(cell_direction(cell), ANGLE) + sky_radiance(cell_direction(cell + uvec2(0, 1)), ANGLE)), 0.0);
}

void main() {
    uint row = gl_GlobalInvocationID.x;
    float ring = length(cell_direction(vec2(0.0, row + 0.5)).xz), sum = 0.0, left = corners_light(uvec2(0, row));
    for (uint column = 0; column < SKY_CELLS.x; column++) {
        float right = corners_light(uvec2(column + 1, row));
        sum += (left + right + 1e-12) * ring;
        sky_sums[row * SKY_CELLS.x + column] = sum;
        left = right;
    }
}
