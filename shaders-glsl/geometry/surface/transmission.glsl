// Screen-space transmission. It reads the backdrop, a copy of the scene colour behind the transmissive surfaces,
// offset by refraction and blurred by roughness.

// This is pre-exposed radiance with premultiplied alpha. Each mip level is blurred twice as widely as the last.
layout(set = 1, binding = 16) uniform sampler2D backdrop;
// This is 1 / view depth in a perspective, and the depth buffer's value in an orthographic view.
layout(set = 1, binding = 17) uniform sampler2D backdrop_nearness;

// Filters with a bicubic B-spline in four bilinear taps (Sigg and Hadwiger, "Fast Third-Order Texture Filtering",
// 2005).
vec4 sample_bicubic(vec2 uv, float level) {
    vec2 size = vec2(max(textureSize(backdrop, 0) >> int(level), 1));
    vec2 f = fract(uv * size - 0.5), g = 1.0 - f;
    vec2 first = g * g * g / 6.0, last = f * f * f / 6.0;
    vec2 lower = first + 2.0 / 3.0 - f * f * (1.0 - 0.5 * f);
    vec2 low = uv - (f + first / lower) / size, high = uv + (g + last / (1.0 - lower)) / size;
    vec4 top = mix(textureLod(backdrop, vec2(high.x, low.y), level), textureLod(backdrop, low, level), lower.x);
    vec4 bottom = mix(textureLod(backdrop, high, level), textureLod(backdrop, vec2(low.x, high.y), level), lower.x);
    return mix(bottom, top, lower.y);
}

// Returns the mip level for a blur radius. Half of a level's kernel lies within about one of its texels.
float blur_mip_level(float pixels) {
    return min(log2(1.0 + pixels), float(textureQueryLevels(backdrop) - 1));
}

vec4 read_blurred(vec2 uv, float pixels) {
    float level = blur_mip_level(pixels), lower_level = floor(level);
    vec4 light = lower_level == 0.0 ? textureLod(backdrop, uv, 0.0) : sample_bicubic(uv, lower_level);
    return level - lower_level < 0.02 ? light : mix(light, sample_bicubic(uv, lower_level + 1.0), level - lower_level);
}

// Reads the backdrop where the refracted ray leaves the volume, which is treated as a slab.
vec4 read_refracted(Lobes base, Translucency translucency, float ior) {
    mat4 rows = transpose(view.clip_from_offset);
    vec2 size = vec2(textureSize(backdrop, 0)), uv = gl_FragCoord.xy / size;
    float nearness = by_projection(gl_FragCoord.w, gl_FragCoord.z);
    if (HAS_VOLUME) {
        vec3 inside = refract(-base.to_eye, base.normal, 1.0 / ior) * translucency.thickness;
        vec4 clip = view.clip_from_offset * vec4(v_offset + inside, 1.0);
        vec2 exit = clip.xy / max(clip.w, 1e-20) * 0.5 + 0.5;
        // The offset is rejected if it lands on something in front of the surface.
        if (textureLod(backdrop_nearness, exit, 0.0).r < nearness * 1.002) uv = exit;
    }
    // The blur is a cone from the surface, so what is close behind it stays sharp.
    float cone_radius = 2.0 * transmitted_alpha(translucency.roughness, ior) * length(rows[1].xyz) * 0.5 * size.y;
    float gap = nearness - textureLod(backdrop_nearness, uv, max(blur_mip_level(cone_radius) - 1.0, 0.0)).r;
    return read_blurred(uv, cone_radius * max(gap, 0.0) / by_projection(nearness, length(rows[2].xyz)));
}

// Returns the backdrop behind this fragment. With dispersion, each channel is refracted by its own IOR.
vec4 transmitted_backdrop(Lobes base, Translucency translucency) {
    vec4 light = read_refracted(base, translucency, translucency.ior);
    if (HAS_DISPERSION) {
        vec3 iors = dispersed_iors(translucency.ior, translucency.dispersion);
        light.r = read_refracted(base, translucency, iors.r).r;
        light.b = read_refracted(base, translucency, iors.b).b;
    }
    return light;
}
