// The layout of the 2D CDF for importance sampling the environment, on an equirectangular grid. Each row's
// conditional CDF comes first, and then the marginal CDF of the rows. Neither is normalised.

const uvec2 SKY_CELLS = uvec2(1024, 512);
// This is also the index at which the marginal CDF begins.
const uint SKY_CELL_COUNT = SKY_CELLS.x * SKY_CELLS.y;

vec3 cell_direction(vec2 cell) {
    vec2 angles = cell / vec2(SKY_CELLS) * vec2(2.0 * PI, PI) - vec2(PI, 0.0);
    return vec3(sin(angles.y) * cos(angles.x), cos(angles.y), sin(angles.y) * sin(angles.x));
}
