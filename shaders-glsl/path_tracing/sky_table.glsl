// The sky's light in the cells of a panorama, as running sums: along each row, and then one row
// more, down the rows' totals.

const uvec2 SKY_CELLS = uvec2(1024, 512);
const uint ROW_TOTALS = SKY_CELLS.x * SKY_CELLS.y;

vec3 cell_direction(vec2 cell) {
    vec2 angles = cell / vec2(SKY_CELLS) * vec2(2.0 * PI, PI) - vec2(PI, 0.0);
    return vec3(sin(angles.y) * cos(angles.x), cos(angles.y), sin(angles.y) * sin(angles.x));
}
