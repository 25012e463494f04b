#version 460
// What an object's own motion adds to the camera's.

layout(constant_id = 1) const bool IS_BLENDED = false;
layout(set = 1, binding = 1) uniform sampler2D depth;

layout(location = 0) in vec4 in_moved;
layout(location = 1) in vec4 in_unmoved;
// The way back in pixels, the stops by which depth was greater, and 1 if no one way back is right.
layout(location = 0) out vec4 out_motion;

void main() {
    // Only the surface that won the pixel has its depth, so masks need not be read again.
    float drawn = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r;
    float tolerance = 1e-5 * drawn + 0.02 * fwidth(gl_FragCoord.z);
    if (gl_FragCoord.z < drawn - tolerance || (!IS_BLENDED && gl_FragCoord.z > drawn + tolerance)) discard;

    if (IS_BLENDED || min(min(in_moved.w, in_moved.z), min(in_unmoved.w, in_unmoved.z)) <= 0.0) {
        out_motion = vec4(0.0, 0.0, 0.0, 1.0);
        return;
    }
    vec3 moved = in_moved.xyz / in_moved.w, unmoved = in_unmoved.xyz / in_unmoved.w;
    vec2 pixels = (moved.xy - unmoved.xy) * 0.5 * vec2(textureSize(depth, 0));
    out_motion = vec4(clamp(pixels, -6e4, 6e4), log2(moved.z / unmoved.z), 0.0);
}
