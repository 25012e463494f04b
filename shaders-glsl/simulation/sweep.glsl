// Describing bodies to the search for neighbours.

#include <simulation/mover.glsl>

layout(local_size_x = 128) in;
layout(push_constant) uniform SweepPush {
    uint count;
    // Until the next search.
    float seconds;
    float cell_size;
    // For bodies that have none of their own.
    float radius;
} push;

layout(set = 1, binding = 0) writeonly buffer Movers { Mover movers[]; };

void sweep(uint index, vec3 position, float radius, vec3 velocity) {
    movers[index] = mover_at(position, radius, velocity * push.seconds, push.cell_size);
}
