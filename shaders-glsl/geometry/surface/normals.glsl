// The normal and the tangents at this fragment.

// The directions of growing u and of falling v, from how both change across the screen
// (Schüler, "Normal Mapping without Precomputed Tangents", 2006). Collapsed UVs give zeros.
mat2x3 screen_space_tangents(vec3 normal, vec2 uv) {
    vec3 along_x = dFdx(v_offset), along_y = dFdy(v_offset);
    vec3 x_gradient = cross(along_y, normal), y_gradient = cross(normal, along_x);
    float side = sign(dot(along_x, x_gradient));
    vec3 u_gradient = x_gradient * dFdx(uv.x) + y_gradient * dFdy(uv.x);
    vec3 v_gradient = x_gradient * dFdx(uv.y) + y_gradient * dFdy(uv.y);
    return mat2x3(unit(u_gradient) * side, unit(v_gradient) * -side);
}

mat2x3 tangents_of(vec3 normal, uint map) {
    if (!HAS_NORMALS || !HAS_TANGENTS) return screen_space_tangents(normal, map_uv(map));
    return mat2x3(v_tangent.xyz, cross(normal, v_tangent.xyz) * v_tangent.w);
}

float seen_side() {
    return !IS_DOUBLE_SIDED || gl_FrontFacing ? 1.0 : -1.0;
}

// The mesh's own normal. Without one, it is the triangle's.
vec3 front_normal() {
    return HAS_NORMALS ? unit(v_normal) : unit(cross(unit(dFdy(v_offset)), unit(dFdx(v_offset)))) * seen_side();
}

// The normal on the side that is seen, where `map` holds `texel`.
vec3 mapped_normal(uint map, vec3 texel, float scale) {
    vec3 normal = front_normal(), tilt = texel * 2.0 - 1.0;
    if (map != 0) normal = unit(tangents_of(normal, map) * tilt.xy * scale + normal * max(tilt.z, 1e-3));
    return normal * seen_side();
}

// Widens the lobe by the spread of the normals within the pixel, so that small highlights do not
// sparkle. The mesh's share is from Tokuyoshi and Kaplanyan, "Improved Geometric Specular
// Antialiasing", 2019, and the map's from Toksvig, "Mipmapping Normal Maps", 2005.
float filtered_roughness(float roughness, uint map, vec3 texel, float scale) {
    if (!FILTERS_HIGHLIGHTS) return roughness;
    // The variance of a box one pixel wide, and the papers' limit on the kernel.
    const float PIXEL_VARIANCE = 1.0 / 12.0, WIDEST = 0.18;
    // What rounding to eight bits can take off the length of a unit vector.
    const float ROUNDING = 0.007;
    vec3 across = HAS_NORMALS ? dFdx(front_normal()) : vec3(0.0), down = HAS_NORMALS ? dFdy(front_normal()) : vec3(0.0);
    float variance = PIXEL_VARIANCE * (dot(across, across) + dot(down, down));
    if (map != 0) variance += max(1.0 - ROUNDING - length(texel * 2.0 - 1.0), 0.0) * square(scale);
    return sqrt(sqrt(saturate(square(square(roughness)) + min(2.0 * variance, WIDEST))));
}
