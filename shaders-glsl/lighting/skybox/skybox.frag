#version 460
// The skybox: draws the environment map and the sun disc behind all surfaces.

#include <lighting/sky.glsl>

layout(push_constant) uniform SkyboxPush {
    // These give the ray through the top left corner, and its steps per column and per row.
    vec3 corner_ray;
    float exposure;
    vec3 ray_per_column;
    float pixel_angle;
    vec3 ray_per_row;
} push;

layout(location = 0) out vec4 out_light;

void main() {
    vec3 direction = normalize(push.corner_ray + gl_FragCoord.x * push.ray_per_column + gl_FragCoord.y * push.ray_per_row);
    vec3 radiance = sky_radiance(direction, push.pixel_angle) + sun_disc(direction);
    out_light = vec4(clamp(radiance * push.exposure, 0.0, MAX_RADIANCE), 1.0);
}
