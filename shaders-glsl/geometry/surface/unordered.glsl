// A blended fragment's weight among the others in its pixel.

#include <oit.glsl>

layout(set = 1, binding = 18) readonly buffer NearestLayers { uint nearest_layers[]; };

// The share of this fragment's light that the listed layers in front of it let through.
float unordered_weight() {
    // Layers within a pixel's change of depth count in part, which smooths the line where two cross.
    float tolerance = fwidth(gl_FragCoord.z) + abs(gl_FragCoord.z) * exp2(-15.0) + 1e-30;
    float weight = 1.0;
    for (uint place = 0; place < push.list_capacity; place++) {
        uint layer = nearest_layers[layer_index(push.size, uvec2(gl_FragCoord.xy), place)];
        float in_front = saturate((layer_depth(layer) - gl_FragCoord.z) / tolerance - 0.5);
        if (in_front == 0.0) break;
        weight *= 1.0 - layer_alpha(layer) * in_front;
    }
    // Samples that the layers in front miss still need a mean.
    return max(weight, exp2(-10.0));
}
