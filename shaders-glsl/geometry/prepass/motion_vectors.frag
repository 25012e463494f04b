#version 460

// Adds the camera's motion, which follows from depth by reprojection, to the prepass's object motion.

layout(set = 1, binding = 0) uniform sampler2D depth;
layout(set = 1, binding = 1) uniform sampler2D object_motion;
layout(push_constant) uniform MotionVectorsPush {
    mat4 previous_clip_from_clip;
    // This is TAA's jitter: the sample's offset from the pixel's centre.
    vec2 jitter;
    // This is the size of the view's output, whose pixels the result is in.
    vec2 output_size;
} push;
layout(location = 0) out vec2 out_motion;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec2 size = vec2(textureSize(depth, 0)), uv = (gl_FragCoord.xy + push.jitter) / size;
    vec4 clip = push.previous_clip_from_clip * vec4(uv * 2.0 - 1.0, texelFetch(depth, texel, 0).r, 1.0);
    vec2 previous_uv = clip.xy / clip.w * 0.5 + 0.5 + texelFetch(object_motion, texel, 0).xy / size;
    // A point that was behind the eye has no previous screen position.
    out_motion = clip.w > 0.0 ? (uv - previous_uv) * push.output_size : vec2(0.0);
}
