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
layout(set = 1, binding = 3) uniform sampler2D earlier_light;
layout(set = 1, binding = 4) uniform sampler2D earlier_trace;
layout(set = 1, binding = 5) uniform sampler2D gain;
layout(push_constant) uniform TaaPush {
    mat4 earlier_clip_from_clip;
    // This is the frame's sample position, in pixels from the pixel's centre.
    vec2 jitter;
    // The display is at its brightest at this value.
    float white;
    // This is the ratio of this frame's exposure to the previous frame's.
    float exposure_change;
    // The history weighs at most this many frames.
    float most_frames;
} push;

layout(location = 0) out vec4 out_light;
// This holds the instance's motion in xy, the log2 of its depth in z, and the history's length in frames in w.
layout(location = 1) out vec4 out_trace;

float white;

ivec2 inside(ivec2 pixel) { return clamp(pixel, ivec2(0), textureSize(light, 0) - 1); }
float stops(float depth) { return log2(max(depth, 1e-18)); }

// Frames are blended after a reversible tonemap, so that a very bright edge comes out smooth.
vec4 shown(vec4 color) { return vec4(squeeze(color.rgb / white, 1.0), color.a); }
vec4 current(ivec2 pixel) { return shown(texelFetch(light, inside(pixel), 0)); }
vec4 earlier(ivec2 pixel) { return shown(texelFetch(earlier_light, inside(pixel), 0) * vec4(vec3(push.exposure_change), 1.0)); }

// In YCoCg, a bounding box fits a neighbourhood's colours more tightly than in RGB.
vec4 to_box(vec4 c) { return vec4(0.25 * (c.r + c.b) + 0.5 * c.g, 0.5 * (c.r - c.b), 0.5 * c.g - 0.25 * (c.r + c.b), c.a); }
vec4 from_box(vec4 c) { return vec4(c.x + c.y - c.z, c.x + c.z, c.x - c.y - c.z, c.a); }

vec4 catmull_rom(float t) {
    return 0.5 * vec4(((2.0 - t) * t - 1.0) * t, (3.0 * t - 5.0) * t * t + 2.0, ((4.0 - 3.0 * t) * t + 1.0) * t, (t - 1.0) * t * t);
}

// The history is sampled with a Catmull-Rom filter, since a bilinear one would blur it more with each frame.
vec4 history_at(vec2 position) {
    vec2 corner = floor(position - 0.5), part = position - 0.5 - corner;
    vec4 across = catmull_rom(part.x), down = catmull_rom(part.y), sum = vec4(0.0);
    for (int i = 0; i < 16; i++) sum += across[i % 4] * down[i / 4] * earlier(ivec2(corner) + ivec2(i % 4, i / 4) - 1);
    return sum;
}

// Detects disocclusion from depth and motion. Returns 1 if the history shows the same surface, and 0 if not.
float trust(vec4 trace, vec2 own_motion, float expected_depth, float depth_spread) {
    float nearer = trace.z - expected_depth - depth_spread;
    float swerve = distance(trace.xy, own_motion) - min(length(trace.xy), length(own_motion));
    return (1.0 - smoothstep(0.1, 0.2, nearer)) * (1.0 - smoothstep(0.1, 0.5, swerve));
}

void write(vec4 color, vec4 trace) {
    out_light = vec4(min(unsqueeze(max(color.rgb, 0.0)) * white, MAX_RADIANCE), saturate(color.a));
    out_trace = trace;
}

void main() {
    white = push.white / (HAS_GAIN ? texelFetch(gain, ivec2(0), 0).r : 1.0);
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 here = current(pixel);
    float depth_here = texelFetch(depth, pixel, 0).r;
    if (IS_STILL) {
        vec4 mean = mix(here, mix(earlier(pixel), here, 1.0 / (push.most_frames + 1.0)), bvec4(push.most_frames > 0.0));
        write(mean, vec4(0.0, 0.0, stops(depth_here), push.most_frames + 1.0));
        return;
    }

    // Motion is dilated from the nearest neighbour, so that an edge moves with the surface in front.
    vec4 least = vec4(1e9), most = vec4(-1e9), filtered = vec4(0.0);
    float total = 0.0, nearest = depth_here;
    ivec2 front = pixel;
    for (int i = 0; i < 9; i++) {
        ivec2 offset = ivec2(i % 3, i / 3) - 1;
        vec4 color = current(pixel + offset);
        least = min(least, to_box(color)), most = max(most, to_box(color));
        float weight = exp(-2.29 * dot(vec2(offset) + push.jitter, vec2(offset) + push.jitter));
        filtered += weight * color, total += weight;
        float neighbour = texelFetch(depth, inside(pixel + offset), 0).r;
        if (neighbour > nearest) nearest = neighbour, front = inside(pixel + offset);
    }

    vec2 size = vec2(textureSize(light, 0));
    vec4 own = texelFetch(motion, front, 0);
    vec4 clip = push.earlier_clip_from_clip * vec4(gl_FragCoord.xy / size * 2.0 - 1.0, nearest, 1.0);
    vec2 position = (clip.xy / clip.w * 0.5 + 0.5) * size + own.xy;

    float frames = 0.0;
    vec4 history = vec4(0.0);
    if (min(push.most_frames, clip.w) > 0.0 && all(lessThan(abs(position - 0.5 * size), 0.5 * size))) {
        vec4 trace = texelFetch(earlier_trace, inside(ivec2(position)), 0);
        frames = min(trace.w, own.w > 0.0 ? 1.0 : push.most_frames);
        frames *= trust(trace, own.xy, stops(clip.z / clip.w) + own.z, stops(nearest) - stops(depth_here));
        history = from_box(clamp(to_box(history_at(position)), least, most));
    }
    // Without history, a spatial filter does the smoothing. That blurs, so it counts as half a frame.
    float sharpness = saturate(2.0 * frames);
    vec4 mean = mix(history, mix(filtered / total, here, sharpness), 1.0 / (frames + 1.0));
    write(mean, vec4(own.xy, stops(nearest), frames + 0.5 + 0.5 * sharpness));
}
