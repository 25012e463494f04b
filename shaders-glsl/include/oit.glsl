// The k-buffer of order-independent transparency (OIT): each pixel's nearest blended fragments, nearest first.
#ifndef ASHLAR_OIT
#define ASHLAR_OIT

#include "common.glsl"

// An entry of 0 ends a list.
uint kbuffer_index(uvec2 size, uvec2 pixel, uint slot) {
    return (slot * size.y + pixel.y) * size.x + pixel.x;
}

// Depth loses its seven lowest bits and goes above the alpha, so a nearer fragment is a greater number.
uint pack_kbuffer_entry(float depth, float alpha) {
    return floatBitsToUint(saturate(depth)) >> 7 << 8 | uint(alpha * 255.0 + 0.5);
}

float fragment_depth(uint entry) { return uintBitsToFloat(entry >> 8 << 7); }
float fragment_alpha(uint entry) { return float(entry & 255) / 255.0; }

#endif
