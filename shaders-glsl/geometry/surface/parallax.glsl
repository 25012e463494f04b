// Parallax mapping and POM (parallax occlusion mapping), with a height map that lies under the surface.

// POM takes the fewest steps at normal incidence, and the most at grazing angles.
const float MIN_STEPS = 8.0, MAX_STEPS = 32.0;

// Converts `shift`, a vector in the surface's plane, to screen pixels.
vec2 to_screen_pixels(vec3 shift) {
    vec3 along_x = dFdx(v_offset), along_y = dFdy(v_offset), across = cross(along_x, along_y);
    vec3 normal = unit(across / max(max_component(abs(across)), 1e-36));
    return vec2(dot(cross(shift, along_y), normal), dot(cross(along_x, shift), normal)) / max(dot(across, normal), 1e-36);
}

// Sets `parallax_shift`.
void apply_parallax(vec3 to_eye) {
    vec3 normal = front_normal() * face_sign();
    float cosine = dot(normal, to_eye);
    vec2 shift = to_screen_pixels((normal * cosine - to_eye) * (MATERIAL.parallax_depth * v_scale));
    if (!USES_POM) {
        // Offset limiting omits the division by the cosine (Welsh, "Parallax Mapping with Offset Limiting", 2004).
        parallax_shift = shift * (1.0 - READ_MAP(HEIGHT_MAP).r);
        return;
    }
    // POM marches the ray (McGuire and McGuire, "Steep Parallax Mapping", 2005), and ends with one secant step.
    shift /= max(cosine, 0.1);
    vec2 uv = map_uv(HEIGHT_MAP), uv_shift = mat2(dFdx(uv), dFdy(uv)) * shift;
    vec2 size = vec2(textureSize(material_textures[UNIT_OF(HEIGHT_MAP)], 0));
    float level = 0.5 * log2(max(length(dFdx(uv) * size) * length(dFdy(uv) * size), 1.0));
    float stride = 1.0 / mix(MAX_STEPS, MIN_STEPS, saturate(cosine));
    float depth = 0.0, height_above = 0.0;
    for (float step_index = 0.0; step_index <= MAX_STEPS; step_index++) {
        float previous_height = height_above;
        depth = step_index * stride;
        height_above = 1.0 - depth - textureLod(material_textures[UNIT_OF(HEIGHT_MAP)], uv + uv_shift * depth, level).r;
        if (height_above > 0.0) continue;
        if (step_index > 0.0) depth -= stride * height_above / (height_above - previous_height);
        break;
    }
    parallax_shift = shift * depth;
}
