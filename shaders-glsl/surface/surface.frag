#version 460

#include <frame.glsl>
#include "physical.glsl"
#include "variant.glsl"
#include "material.glsl"

layout(location = 0) out vec4 out_light;

void main() {
    vec4 base_color = read_base_color();
    vec3 radiance = base_color.rgb;
    if (IS_LIT) {
        Receiver receiver = receiver_at(in_offset, front_normal() * seen_side(), read_occlusion());
        radiance = shade(read_surface(base_color.rgb), receiver, direction_to_eye(in_offset));
    }
    radiance += read_emissive();

    // Last, since the neighbours of a discarded fragment lose their derivatives.
    if (IS_MASKED && base_color.a < MATERIAL.alpha_cutoff) discard;
    float coverage = IS_BLENDED ? saturate(base_color.a) : 1.0;
    out_light = vec4(clamp(radiance * view.exposure, 0.0, MAX_RADIANCE), 1.0) * coverage;
}
