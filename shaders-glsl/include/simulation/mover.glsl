// A body as the search for neighbours sees it.
#ifndef ASHLAR_MOVER
#define ASHLAR_MOVER

// Two are neighbours when they are nearer than their reaches and the difference of their travels.
struct Mover {
    vec3 position;
    // Its reach and the length of its travel. No neighbour is farther than both their bounds.
    float bound;
    // The way that it would go until the next search.
    vec3 travel;
    float reach;
};

Mover mover_at(vec3 position, float radius, vec3 travel, float cell_size) {
    // The cost of a search grows with the cube of the bound.
    float way = min(length(travel), 2.0 * cell_size);
    // The slack is for what a collision may do to it on the way.
    float reach = 1.15 * radius + min(way, 0.5 * radius);
    return Mover(position, reach + way, travel * (way / max(length(travel), 1e-20)), reach);
}

#endif
