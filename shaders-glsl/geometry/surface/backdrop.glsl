// What is seen through glass: the picture so far, shifted by refraction and blurred by roughness.

// Exposed light, multiplied by its alpha. Each level is blurred twice as widely.
layout(set = 1, binding = 16) uniform sampler2D backdrop;
// The reciprocal of the distance along the view's axis; under parallel rays, the depth itself.
layout(set = 1, binding = 17) uniform sampler2D backdrop_nearness;

// A cubic B-spline in four bilinear reads (Sigg and Hadwiger, "Fast Third-Order Texture Filtering", 2005).
vec4 read_smoothly(vec2 uv, float level) {
    vec2 size = vec2(max(textureSize(backdrop, 0) >> int(level), 1));
    vec2 f = fract(uv * size - 0.5), g = 1.0 - f;
    vec2 first = g * g * g / 6.0, last = f * f * f / 6.0;
    vec2 lower = first + 2.0 / 3.0 - f * f * (1.0 - 0.5 * f);
    vec2 low = uv - (f + first / lower) / size, high = uv + (g + last / (1.0 - lower)) / size;
    vec4 top = mix(textureLod(backdrop, vec2(high.x, low.y), level), textureLod(backdrop, low, level), lower.x);
    vec4 bottom = mix(textureLod(backdrop, high, level), textureLod(backdrop, vec2(low.x, high.y), level), lower.x);
    return mix(bottom, top, lower.y);
}

// Half of a level's blur lies within about one of its own texels.
float level_of_radius(float pixels) {
    return min(log2(1.0 + pixels), float(textureQueryLevels(backdrop) - 1));
}

vec4 read_blurred(vec2 uv, float pixels) {
    float level = level_of_radius(pixels), sharper = floor(level);
    vec4 light = sharper == 0.0 ? textureLod(backdrop, uv, 0.0) : read_smoothly(uv, sharper);
    return level - sharper < 0.02 ? light : mix(light, read_smoothly(uv, sharper + 1.0), level - sharper);
}

// The backdrop where the refracted ray leaves the volume, as if that were a slab.
vec4 read_refracted(Lobes base, Translucency translucency, float ior) {
    mat4 rows = transpose(view.clip_from_offset);
    vec2 size = vec2(textureSize(backdrop, 0)), uv = gl_FragCoord.xy / size;
    float nearness = by_projection(gl_FragCoord.w, gl_FragCoord.z);
    if (HAS_VOLUME) {
        vec3 inside = refract(-base.to_eye, base.normal, 1.0 / ior) * translucency.thickness;
        vec4 clip = view.clip_from_offset * vec4(v_offset + inside, 1.0);
        vec2 exit = clip.xy / max(clip.w, 1e-20) * 0.5 + 0.5;
        // What stands in front of the glass cannot be seen in it.
        if (textureLod(backdrop_nearness, exit, 0.0).r < nearness * 1.002) uv = exit;
    }
    // Rays fan out from the glass, so what is close behind it stays sharp.
    float fan = 2.0 * transmitted_alpha(translucency.roughness, ior) * length(rows[1].xyz) * 0.5 * size.y;
    float gap = nearness - textureLod(backdrop_nearness, uv, max(level_of_radius(fan) - 1.0, 0.0)).r;
    return read_blurred(uv, fan * max(gap, 0.0) / by_projection(nearness, length(rows[2].xyz)));
}

vec4 seen_through(Lobes base, Translucency translucency) {
    vec4 light = read_refracted(base, translucency, translucency.ior);
    if (HAS_DISPERSION) {
        vec3 iors = dispersed_iors(translucency.ior, translucency.dispersion);
        light.r = read_refracted(base, translucency, iors.r).r;
        light.b = read_refracted(base, translucency, iors.b).b;
    }
    return light;
}
