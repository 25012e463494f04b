// Cube map addressing: returns the point that `uv` names on `face` of the cube from -1 to 1, in Vulkan's layout.
vec3 cube_point(vec2 uv, uint face) {
    vec2 p = uv * 2.0 - 1.0;
    float side = (face & 1) == 0 ? 1.0 : -1.0;
    if (face < 2) return vec3(side, -p.y, -side * p.x);
    if (face < 4) return vec3(p.x, side, side * p.y);
    return vec3(side * p.x, -p.y, side);
}
