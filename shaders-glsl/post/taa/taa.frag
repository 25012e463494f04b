#version 460
// Temporal anti-aliasing (TAA): reprojects the history, clamps it to the neighbourhood's colours, and
// blends in the jittered frame (Karis, "High Quality Temporal Supersampling", 2014).

#include <post/tone_curves.glsl>

layout(constant_id = 0) const bool HAS_GAIN = false;
// If nothing has changed, the history is accumulated without reprojection or clamping.
layout(constant_id = 1) const bool IS_STILL = false;

layout(set = 1, binding = 0) uniform sampler2D light;
layout(set = 1, binding = 1) uniform sampler2D depth;
layout(set = 1, binding = 2) uniform sampler2D motion;
layout(set = 1, binding = 3) uniform sampler2D history_color;
layout(set = 1, binding = 4) uniform sampler2D history_metadata;
layout(set = 1, binding = 5) uniform sampler2D gain;
layout(push_constant) uniform TaaPush {
    mat4 previous_clip_from_clip;
    // This is the frame's sample position, in pixels from the pixel's centre.
    vec2 jitter;
    // The display is at its brightest at this value.
    float white;
    // This is the ratio of this frame's exposure to the previous frame's.
    float exposure_change;
    // The history weighs at most this many frames.
    float max_frames;
} push;

layout(location = 0) out vec4 out_light;
// This holds the instance's motion in xy, the log2 of its depth in z, and the history's length in frames in w.
layout(location = 1) out vec4 out_metadata;

float white;

ivec2 clamp_to_image(ivec2 pixel) { return clamp(pixel, ivec2(0), textureSize(light, 0) - 1); }
float log_depth(float depth) { return log2(max(depth, 1e-18)); }

// Frames are blended after a reversible tonemap, so that a very bright edge comes out smooth.
vec4 tonemapped(vec4 color) { return vec4(compress_highlights(color.rgb / white, 1.0), color.a); }
vec4 current(ivec2 pixel) { return tonemapped(texelFetch(light, clamp_to_image(pixel), 0)); }
vec4 history_texel(ivec2 pixel) { return tonemapped(texelFetch(history_color, clamp_to_image(pixel), 0) * vec4(vec3(push.exposure_change), 1.0)); }

// In YCoCg, a bounding box fits a neighbourhood's colours more tightly than in RGB.
vec4 rgb_to_ycocg(vec4 c) { return vec4(0.25 * (c.r + c.b) + 0.5 * c.g, 0.5 * (c.r - c.b), 0.5 * c.g - 0.25 * (c.r + c.b), c.a); }
vec4 ycocg_to_rgb(vec4 c) { return vec4(c.x + c.y - c.z, c.x + c.z, c.x - c.y - c.z, c.a); }

vec4 catmull_rom(float t) {
    return 0.5 * vec4(((2.0 - t) * t - 1.0) * t, (3.0 * t - 5.0) * t * t + 2.0, ((4.0 - 3.0 * t) * t + 1.0) * t, (t - 1.0) * t * t);
}

// The history is sampled with a Catmull-Rom filter, since a bilinear one would blur it more with each frame.
vec4 sample_history(vec2 position) {
    vec2 corner = floor(position - 0.5), part = position - 0.5 - corner;
    vec4 across = catmull_rom(part.x), down = catmull_rom(part.y), sum = vec4(0.0);
    for (int i = 0; i < 16; i++) sum += across[i % 4] * down[i / 4] * history_texel(ivec2(corner) + ivec2(i % 4, i / 4) - 1);
    return sum;
}

// Detects disocclusion from depth and motion. Returns 1 if the history shows the same surface, and 0 if not.
float history_confidence(vec4 metadata, vec2 instance_motion, float expected_depth, float depth_spread) {
    float nearer = metadata.z - expected_depth - depth_spread;
    float motion_difference = distance(metadata.xy, instance_motion) - min(length(metadata.xy), length(instance_motion));
    return (1.0 - smoothstep(0.1, 0.2, nearer)) * (1.0 - smoothstep(0.1, 0.5, motion_difference));
}

void write(vec4 color, vec4 metadata) {
    out_light = vec4(min(expand_highlights(max(color.rgb, 0.0)) * white, MAX_RADIANCE), saturate(color.a));
    out_metadata = metadata;
}

void main() {
    white = push.white / (HAS_GAIN ? texelFetch(gain, ivec2(0), 0).r : 1.0);
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 here = current(pixel);
    float depth_here = texelFetch(depth, pixel, 0).r;
    if (IS_STILL) {
        vec4 mean = mix(here, mix(history_texel(pixel), here, 1.0 / (push.max_frames + 1.0)), bvec4(push.max_frames > 0.0));
        write(mean, vec4(0.0, 0.0, log_depth(depth_here), push.max_frames + 1.0));
        return;
    }

    // Motion is dilated from the nearest neighbour, so that an edge moves with the surface in front.
    vec4 box_min = vec4(1e9), box_max = vec4(-1e9), filtered = vec4(0.0);
    float total = 0.0, nearest = depth_here;
    ivec2 nearest_pixel = pixel;
    for (int i = 0; i < 9; i++) {
        ivec2 offset = ivec2(i % 3, i / 3) - 1;
        vec4 color = current(pixel + offset);
        box_min = min(box_min, rgb_to_ycocg(color)), box_max = max(box_max, rgb_to_ycocg(color));
        float weight = exp(-2.29 * dot(vec2(offset) + push.jitter, vec2(offset) + push.jitter));
        filtered += weight * color, total += weight;
        float neighbour = texelFetch(depth, clamp_to_image(pixel + offset), 0).r;
        if (neighbour > nearest) nearest = neighbour, nearest_pixel = clamp_to_image(pixel + offset);
    }

    vec2 size = vec2(textureSize(light, 0));
    vec4 dilated_motion = texelFetch(motion, nearest_pixel, 0);
    vec4 clip = push.previous_clip_from_clip * vec4(gl_FragCoord.xy / size * 2.0 - 1.0, nearest, 1.0);
    vec2 position = (clip.xy / clip.w * 0.5 + 0.5) * size + dilated_motion.xy;

    float frames = 0.0;
    vec4 history = vec4(0.0);
    if (min(push.max_frames, clip.w) > 0.0 && all(lessThan(abs(position - 0.5 * size), 0.5 * size))) {
        vec4 metadata = texelFetch(history_metadata, clamp_to_image(ivec2(position)), 0);
        frames = min(metadata.w, dilated_motion.w > 0.0 ? 1.0 : push.max_frames);
        frames *= history_confidence(metadata, dilated_motion.xy, log_depth(clip.z / clip.w) + dilated_motion.z, log_depth(nearest) - log_depth(depth_here));
        history = ycocg_to_rgb(clamp(rgb_to_ycocg(sample_history(position)), box_min, box_max));
    }
    // Without history, a spatial filter does the smoothing. That blurs, so it counts as half a frame.
    float sharpness = saturate(2.0 * frames);
    vec4 mean = mix(history, mix(filtered / total, here, sharpness), 1.0 / (frames + 1.0));
    write(mean, vec4(dilated_motion.xy, log_depth(nearest), frames + 0.5 + 0.5 * sharpness));
}
