// Set 2, and reading the material at this fragment.

layout(set = 2, binding = 0) uniform sampler2D material_textures[TEXTURE_UNITS];

layout(location = 0) in vec3 in_offset;
layout(location = 1) flat in uint in_material;
layout(location = 2) in vec3 in_normal;
layout(location = 3) in vec4 in_tangent;
layout(location = 4) in vec4 in_uvs;
layout(location = 5) in vec4 in_color;
layout(location = 6) in vec2 in_transformed_uvs[TEXTURE_UNITS];

#define MATERIAL materials[in_material]

vec2 map_uv(uint map) {
    return is_transformed(map) ? in_transformed_uvs[map >> 3] : plain_uv(map, in_uvs);
}

// Moves every other pixel's coordinates by a few units in the last place. Where they are the same
// all over a triangle, some drivers' anisotropic filters would divide zero by zero.
vec2 never_constant(vec2 uv) {
    return uv + vec2(ivec2(gl_FragCoord.xy) & 1) * (abs(uv) * exp2(-21.0) + exp2(-24.0));
}

// A macro keeps the index a constant expression, which is all that some devices allow.
#define READ_MAP(map) (map == 0 ? vec4(1.0) : texture(material_textures[map >> 3], never_constant(map_uv(map))))

vec4 read_base_color() {
    return MATERIAL.base_color * READ_MAP(BASE_COLOR_MAP) * (HAS_COLORS ? in_color : vec4(1.0));
}

vec3 read_emissive() {
    return IS_EMISSIVE ? MATERIAL.emissive * READ_MAP(EMISSIVE_MAP).rgb : vec3(0.0);
}

float read_occlusion() {
    return OCCLUSION_MAP == 0 ? 1.0 : mix(1.0, READ_MAP(OCCLUSION_MAP).r, MATERIAL.occlusion_strength);
}

// The directions of growing u and of falling v, from how both change across the screen
// (Schüler, "Normal Mapping without Precomputed Tangents", 2006). Collapsed UVs give zeros.
mat2x3 screen_space_tangents(vec3 normal) {
    vec2 uv = map_uv(NORMAL_MAP);
    vec3 along_x = dFdx(in_offset), along_y = dFdy(in_offset);
    vec3 x_gradient = cross(along_y, normal), y_gradient = cross(normal, along_x);
    float side = sign(dot(along_x, x_gradient));
    vec3 u_gradient = x_gradient * dFdx(uv.x) + y_gradient * dFdy(uv.x);
    vec3 v_gradient = x_gradient * dFdx(uv.y) + y_gradient * dFdy(uv.y);
    return mat2x3(unit(u_gradient) * side, unit(v_gradient) * -side);
}

float seen_side() {
    return !IS_DOUBLE_SIDED || gl_FrontFacing ? 1.0 : -1.0;
}

// The mesh's own normal. Without one, it is the triangle's.
vec3 front_normal() {
    return HAS_NORMALS ? unit(in_normal) : unit(cross(unit(dFdy(in_offset)), unit(dFdx(in_offset)))) * seen_side();
}

vec3 read_normal() {
    vec3 normal = front_normal();
    if (NORMAL_MAP != 0) {
        vec3 tilt = READ_MAP(NORMAL_MAP).xyz * 2.0 - 1.0;
        mat2x3 tangents = HAS_NORMALS && HAS_TANGENTS
            ? mat2x3(in_tangent.xyz, cross(normal, in_tangent.xyz) * in_tangent.w)
            : screen_space_tangents(normal);
        normal = unit(tangents * tilt.xy * MATERIAL.normal_scale + normal * max(tilt.z, 1e-3));
    }
    return normal * seen_side();
}

Surface read_surface(vec3 base_color) {
    vec4 metallic_roughness = READ_MAP(METALLIC_ROUGHNESS_MAP);
    Surface surface;
    surface.base_color = base_color;
    surface.metallic = saturate(MATERIAL.metallic * metallic_roughness.b);
    surface.roughness = saturate(MATERIAL.roughness * metallic_roughness.g);
    surface.dielectric_f90 = MATERIAL.specular * READ_MAP(SPECULAR_MAP).a;
    surface.dielectric_f0 = min(MATERIAL.reflectance * READ_MAP(SPECULAR_COLOR_MAP).rgb, 1.0) * surface.dielectric_f90;
    surface.normal = read_normal();
    return surface;
}
