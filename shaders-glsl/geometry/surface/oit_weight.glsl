// OIT (order-independent transparency): the weight of a blended fragment among the others in its pixel.

#include <oit.glsl>

layout(set = 1, binding = 18) readonly buffer KBuffer { uint kbuffer[]; };

// Returns the transmittance of the listed OIT layers in front of this fragment.
float oit_weight() {
    // Layers within one pixel's depth slope count in part, which anti-aliases the line where two intersect.
    float tolerance = fwidth(gl_FragCoord.z) + abs(gl_FragCoord.z) * exp2(-15.0) + 1e-30;
    float weight = 1.0;
    for (uint slot = 0; slot < push.list_capacity; slot++) {
        uint layer = kbuffer[kbuffer_index(push.size, uvec2(gl_FragCoord.xy), slot)];
        float in_front = saturate((fragment_depth(layer) - gl_FragCoord.z) / tolerance - 0.5);
        if (in_front == 0.0) break;
        weight *= 1.0 - fragment_alpha(layer) * in_front;
    }
    // The weight is never zero, since MSAA samples that the nearer layers miss still need a weighted mean.
    return max(weight, exp2(-10.0));
}
