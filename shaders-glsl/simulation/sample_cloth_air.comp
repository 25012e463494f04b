#version 460
// Samples the normal and the air's velocity at each cloth particle, once a step, for the aerodynamic forces.

#include "cloth_normal.glsl"
#include "physics_world.glsl"

layout(set = 1, binding = 6) writeonly buffer AirSamples { AirSample air_samples[]; };

void main() {
    uint particle = gl_GlobalInvocationID.x;
    if (particle < push.count) {
        air_samples[particle] =
            AirSample(vec4(normal_at(particle), 0.0), vec4(air_velocity_at(particles[particle].position), 0.0));
    }
}
