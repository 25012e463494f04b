#version 460
// The first OIT pass: attenuates the background by a fragment's alpha, and inserts the fragment into the k-buffer.

#include "../../geometry/depth/alpha.glsl"
#include "kbuffer.glsl"

layout(early_fragment_tests) in;

layout(location = 0) out vec4 out_light;
layout(location = 1) out vec4 out_coverage;

void main() {
    float alpha = read_alpha();
    alpha = is_cut_out(alpha) ? 0.0 : opacity_of(alpha);
    out_light = vec4(0.0, 0.0, 0.0, alpha);
    out_coverage = vec4(alpha);

    // Of the triangles that meet in a pixel, only the one over its first sample counts.
    if ((gl_SampleMaskIn[0] & 1) == 0 || alpha < 0.5 / 255.0) return;
    // Each slot keeps the nearer entry and passes on the other, so the result does not depend on the order
    // (Liu et al., "FreePipe", 2010).
    uint entry = pack_kbuffer_entry(gl_FragCoord.z, alpha);
    for (uint slot = 0; slot < push.capacity && entry != 0; slot++) {
        entry = min(entry, atomicMax(kbuffer[kbuffer_index(push.size, uvec2(gl_FragCoord.xy), slot)], entry));
    }
}
