// The k-buffer of order-independent transparency (OIT): each pixel's nearest blended fragments, nearest first.
#ifndef ASHLAR_LAYER_LISTS
#define ASHLAR_LAYER_LISTS

#include "common.glsl"

// An entry of 0 ends a list.
uint layer_index(uvec2 size, uvec2 pixel, uint place) {
    return (place * size.y + pixel.y) * size.x + pixel.x;
}

// Depth loses its seven lowest bits and goes above the alpha, so a nearer fragment is a greater number.
uint pack_layer(float depth, float alpha) {
    return floatBitsToUint(saturate(depth)) >> 7 << 8 | uint(alpha * 255.0 + 0.5);
}

float layer_depth(uint layer) { return uintBitsToFloat(layer >> 8 << 7); }
float layer_alpha(uint layer) { return float(layer & 255) / 255.0; }

#endif
