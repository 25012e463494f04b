// Writes the broad phase's proxies.

#include <simulation/broad_phase_proxy.glsl>

layout(local_size_x = 128) in;
layout(push_constant) uniform ProxiesPush {
    uint count;
    // The time until the next run of the broad phase.
    float seconds;
    float cell_size;
    // The radius of bodies that have none of their own.
    float radius;
} push;

layout(set = 1, binding = 0) writeonly buffer Proxies { BroadPhaseProxy proxies[]; };

void write_proxy(uint index, vec3 position, float radius, vec3 velocity) {
    proxies[index] = make_proxy(position, radius, velocity * push.seconds, push.cell_size);
}
