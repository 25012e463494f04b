// Finding where the view ray meets a height map that lies under the surface.

// The steps of a ray that comes straight down, and of one that grazes.
const float MIN_STEPS = 8.0, MAX_STEPS = 32.0;

// How many pixels along x and y make up `slide`, a vector in the surface's plane.
vec2 in_pixels(vec3 slide) {
    vec3 along_x = dFdx(v_offset), along_y = dFdy(v_offset), across = cross(along_x, along_y);
    vec3 normal = unit(across / max(max_component(abs(across)), 1e-36));
    return vec2(dot(cross(slide, along_y), normal), dot(cross(along_x, slide), normal)) / max(dot(across, normal), 1e-36);
}

// Sets `parallax_shift`.
void shift_by_parallax(vec3 to_eye) {
    vec3 normal = front_normal() * seen_side();
    float cosine = dot(normal, to_eye);
    vec2 slide = in_pixels((normal * cosine - to_eye) * (MATERIAL.parallax_depth * v_scale));
    if (!IS_PARALLAX_STEEP) {
        // Not dividing by the cosine keeps grazing views calm (Welsh, "Parallax Mapping with Offset Limiting", 2004).
        parallax_shift = slide * (1.0 - READ_MAP(HEIGHT_MAP).r);
        return;
    }
    // McGuire and McGuire, "Steep Parallax Mapping", 2005, with a secant between the last two steps.
    slide /= max(cosine, 0.1);
    vec2 uv = map_uv(HEIGHT_MAP), uv_slide = mat2(dFdx(uv), dFdy(uv)) * slide;
    vec2 size = vec2(textureSize(material_textures[UNIT_OF(HEIGHT_MAP)], 0));
    float level = 0.5 * log2(max(length(dFdx(uv) * size) * length(dFdy(uv) * size), 1.0));
    float stride = 1.0 / mix(MAX_STEPS, MIN_STEPS, saturate(cosine));
    float depth = 0.0, clearance = 0.0;
    for (float taken = 0.0; taken <= MAX_STEPS; taken++) {
        float before = clearance;
        depth = taken * stride;
        clearance = 1.0 - depth - textureLod(material_textures[UNIT_OF(HEIGHT_MAP)], uv + uv_slide * depth, level).r;
        if (clearance > 0.0) continue;
        if (taken > 0.0) depth -= stride * clearance / (clearance - before);
        break;
    }
    parallax_shift = slide * depth;
}
