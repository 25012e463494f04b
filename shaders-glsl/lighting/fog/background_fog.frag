#version 460
// Blends fog over the background, where no surface was drawn.

#include <lighting/fog.glsl>

layout(push_constant) uniform BackgroundFogPush {
    FogData fog;
    // These are the ray through the top left corner, and its steps per column and per row.
    vec4 rays[3];
} push;

layout(location = 0) out vec4 out_light;

void main() {
    vec3 direction = normalize((push.rays[0] + gl_FragCoord.x * push.rays[1] + gl_FragCoord.y * push.rays[2]).xyz);
    out_light = vec4(push.fog.light, 1.0) * (1.0 - fog_transmittance(push.fog, direction, push.fog.reach, 0.0));
}
