// The tangent frame, normal mapping and specular AA at this fragment.

// Returns the directions of growing u and of falling v, from screen-space derivatives (Schüler, "Normal Mapping
// without Precomputed Tangents", 2006). Degenerate UVs give zeros.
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

float face_sign() {
    return !IS_DOUBLE_SIDED || gl_FrontFacing ? 1.0 : -1.0;
}

// Returns the interpolated normal of the front face, or the face normal if the mesh has none.
vec3 front_normal() {
    return HAS_NORMALS ? unit(v_normal) : unit(cross(unit(dFdy(v_offset)), unit(dFdx(v_offset)))) * face_sign();
}

// Returns the normal-mapped shading normal, flipped for a back face. `texel` is the sample of `map`.
vec3 mapped_normal(uint map, vec3 texel, float scale) {
    vec3 normal = front_normal(), tangent_normal = texel * 2.0 - 1.0;
    if (map != 0) normal = unit(tangents_of(normal, map) * tangent_normal.xy * scale + normal * max(tangent_normal.z, 1e-3));
    return normal * face_sign();
}

// Specular AA widens the lobe by the variance of the normals within the pixel. The geometric term is from Tokuyoshi
// and Kaplanyan, "Improved Geometric Specular Antialiasing", 2019, and the normal map's from Toksvig, "Mipmapping
// Normal Maps", 2005.
float specular_aa_roughness(float roughness, uint map, vec3 texel, float scale) {
    if (!HAS_SPECULAR_AA) return roughness;
    // These are the variance of a one-pixel box filter, and the papers' clamp on the kernel's roughness.
    const float PIXEL_VARIANCE = 1.0 / 12.0, MAX_KERNEL_ROUGHNESS = 0.18;
    // Quantising to eight bits can shorten a unit vector by this much.
    const float ROUNDING = 0.007;
    vec3 across = HAS_NORMALS ? dFdx(front_normal()) : vec3(0.0), down = HAS_NORMALS ? dFdy(front_normal()) : vec3(0.0);
    float variance = PIXEL_VARIANCE * (dot(across, across) + dot(down, down));
    if (map != 0) variance += max(1.0 - ROUNDING - length(texel * 2.0 - 1.0), 0.0) * square(scale);
    return sqrt(sqrt(saturate(square(square(roughness)) + min(2.0 * variance, MAX_KERNEL_ROUGHNESS))));
}
