#version 460
// Expands each particle into a billboard, and evaluates its size, colour and flipbook frame.

#include <geometry/billboard.glsl>
#include <lighting/fog.glsl>
#include <simulation/particle.glsl>

// This mode extends the two of `billboard.glsl`.
const uint ALONG_VELOCITY = 3;

layout(set = 1, binding = 0) uniform SpriteData {
    vec3 origin;
    // A velocity-aligned sprite is stretched by this many seconds of motion.
    float trail;
    vec3 axis;
    uint color_count;
    Aging aging;
} sprite;

layout(push_constant) uniform SpritesPush {
    FogData fog;
    uvec2 sheet;
    float softness;
} push;

layout(set = 1, binding = 1) readonly buffer Particles { Particle particles[]; };
layout(set = 1, binding = 2) readonly buffer Entries { uvec2 entries[]; };
layout(set = 1, binding = 3) readonly buffer Sizes { float sizes[]; };
layout(set = 1, binding = 4) readonly buffer Colors { vec4 colors[]; };

layout(location = 0) flat out vec4 out_color;
// These are the UVs in the current flipbook frame and in the next.
layout(location = 1) out vec4 out_uvs;
layout(location = 2) flat out float out_frame_weight;

vec2 uv_in_frame(vec2 uv, uint frame) {
    return (vec2(frame % push.sheet.x, frame / push.sheet.x) + uv) / vec2(push.sheet);
}

void main() {
    uint slot = entries[gl_InstanceIndex].y;
    Particle particle = particles[slot];
    float life_fraction = particle.age / particle.lifetime, weight;
    uvec2 keys = keys_around(life_fraction, sprite.color_count, weight);
    out_color = mix(colors[keys.x], colors[keys.y], weight) * vec4(vec3(view.exposure), 1.0);
    keys = keys_around(life_fraction, sprite.aging.size_count, weight);
    float size = mix(sizes[keys.x], sizes[keys.y], weight) * size_factor(particle, slot, sprite.aging);
    vec2 uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    keys = keys_around(life_fraction, push.sheet.x * push.sheet.y, out_frame_weight);
    out_uvs = vec4(uv_in_frame(uv, keys.x), uv_in_frame(uv, keys.y));

    vec3 offset = sprite.origin + particle.position;
    if (FOG != 0) out_color.a *= fog_transmittance(push.fog, offset, direction_to_eye(offset));
    vec2 corner = vec2(uv.x - 0.5, 0.5 - uv.y) * size;
    mat3 axes = screen_aligned_axes();
    if (BILLBOARD == ALONG_VELOCITY) {
        vec3 to_eye = direction_to_eye(offset), screen_velocity = cross(to_eye, cross(particle.velocity, to_eye));
        if (dot(screen_velocity, screen_velocity) > 1e-12) axes = axes_about(normalize(screen_velocity), offset);
        offset -= particle.velocity * (sprite.trail * uv.y);
    } else {
        if (BILLBOARD == 2) axes = axes_about(sprite.axis, offset);
        float angle = angle_of(particle, slot, sprite.aging);
        corner = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * corner;
    }
    gl_Position = view.clip_from_offset * vec4(offset + axes * vec3(corner, 0.0), 1.0);
}
