#version 460
// A custom material: glazed stone with glowing rings that travel up it. Lights, shadows, instancing and
// skinning all come from the include.

#include <material.glsl>
#include <noise.glsl>

void surface(Fragment at, inout Look look) {
    float time = parameter(0).w;
    float wave = at.position.y * 2.2 + 0.35 * noise_simplex(at.position * 1.1, 1) - 0.5 * time;
    // `fwidth` anti-aliases the ring's edges over about a pixel, at any distance.
    float ring = smoothstep(0.07 + fwidth(wave), 0.07, abs(fract(wave) - 0.5));
    look.emissive = parameter(0).rgb * ring;
    look.base_color.rgb *= 1.0 - ring;
}
