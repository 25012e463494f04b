// A body's proxy in the broad phase: a sphere that is swept along the body's predicted motion.
#ifndef ASHLAR_BROAD_PHASE_PROXY
#define ASHLAR_BROAD_PHASE_PROXY

// Two proxies are neighbours when their distance is less than the sum of their padded radii plus the length of their
// relative displacement.
struct BroadPhaseProxy {
    vec3 position;
    // This is the padded radius plus the displacement's length. No neighbour is farther than the sum of both swept
    // radii.
    float swept_radius;
    // The predicted displacement until the next run of the broad phase.
    vec3 displacement;
    float padded_radius;
};

BroadPhaseProxy make_proxy(vec3 position, float radius, vec3 displacement, float cell_size) {
    // The displacement is clamped, since the cost of a search grows with the cube of the swept radius.
    float travel = min(length(displacement), 2.0 * cell_size);
    // The margin covers the deflection that a collision may cause on the way.
    float padded_radius = 1.15 * radius + min(travel, 0.5 * radius);
    return BroadPhaseProxy(position, padded_radius + travel,
        displacement * (travel / max(length(displacement), 1e-20)), padded_radius);
}

#endif
