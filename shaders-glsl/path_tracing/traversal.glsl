// BVH traversal with a stack: through the TLAS, and through the BLAS of each instance that the ray enters.

layout(constant_id = 21) const bool HAS_ALPHA = false;

const uint NEAREST = 0, FROM_CAMERA = 1, ANY = 2;
// On the stack, this marks the way out of an instance.
const uint LEAVE = NOTHING - 1;
const uint STACK_SIZE = 64;

// For each of a workgroup's invocations. In registers, the stack would take a quarter of all there are.
shared uint pending[STACK_SIZE][64];
uint pending_count;

void push_link(uint link) {
    if (pending_count < STACK_SIZE) pending[pending_count++][gl_LocalInvocationIndex] = link;
}

uint pop_link() {
    return pending_count == 0 ? NOTHING : pending[--pending_count][gl_LocalInvocationIndex];
}

vec3 safe_inverse(vec3 direction) {
    return 1.0 / mix(direction, vec3(1e-25), lessThan(abs(direction), vec3(1e-25)));
}

void order(inout float near, inout float far, inout uint near_link, inout uint far_link) {
    uvec2 links = far < near ? uvec2(far_link, near_link) : uvec2(near_link, far_link);
    vec2 distances = vec2(min(near, far), max(near, far));
    near = distances.x, far = distances.y, near_link = links.x, far_link = links.y;
}

// Returns the nearest of a node's children that the ray passes, and keeps the others for later.
uint descend(uint node, vec3 origin, vec3 inverse, float reach) {
    const float MISSED = 3e38;
    vec4 entries = vec4(0.0), exits = vec4(reach);
    [[unroll]] for (uint axis = 0; axis < 3; axis++) {
        uint flip = inverse[axis] < 0.0 ? 3 : 0;
        entries = max(entries, (nodes[node].planes[axis + flip] - origin[axis]) * inverse[axis]);
        exits = min(exits, (nodes[node].planes[axis + 3 - flip] - origin[axis]) * inverse[axis]);
    }
    // Rounding must not lose a box that has no thickness.
    entries = mix(vec4(MISSED), entries, lessThanEqual(entries, exits * 1.000001));
    uvec4 links = nodes[node].links;
    order(entries.x, entries.y, links.x, links.y);
    order(entries.z, entries.w, links.z, links.w);
    order(entries.x, entries.z, links.x, links.z);
    order(entries.y, entries.w, links.y, links.w);
    order(entries.y, entries.z, links.y, links.z);
    [[unroll]] for (uint child = 3; child > 0; child--) {
        if (entries[child] < MISSED) push_link(links[child]);
    }
    return entries.x < MISSED ? links.x : pop_link();
}

// The two weights and the distance, which is negative for a miss (Möller and Trumbore, "Fast,
// Minimum Storage Ray/Triangle Intersection", 1997). `side` is positive if the ray meets the front.
vec3 intersect_triangle(mat3 corners, vec3 origin, vec3 direction, out float side) {
    // Neighbours overlap by a hair, so that no ray slips between them.
    const float OVERLAP = 2e-6;
    vec3 to_b = corners[1] - corners[0], to_c = corners[2] - corners[0], from_a = origin - corners[0];
    vec3 normal = cross(to_b, to_c), sweep = cross(from_a, direction);
    side = -dot(direction, normal);
    vec3 found = vec3(dot(to_c, sweep), -dot(to_b, sweep), dot(from_a, normal)) / side;
    bool is_inside = side != 0.0 && min(found.x, found.y) >= -OVERLAP && found.x + found.y <= 1.0 + OVERLAP;
    return is_inside ? found : vec3(-1.0);
}

// Finds what stops a ray within `reach`, which becomes its distance. It may repaint the surface.
bool cast_ray(vec3 origin, vec3 direction, inout float reach, uint kind, out SurfaceHit hit) {
    hit = SurfaceHit(NOTHING, 0, vec2(0.0));
    vec3 from = origin, along = direction, inverse = safe_inverse(direction);
    uint instance = NOTHING, flags = 0, root = tracing.tlas_root, positions = 0, link = 0;
    pending_count = 0;
    while (true) {
        while (link < LEAF) link = descend(root + link, from, inverse, reach);
        if (link == NOTHING) break;
        uint first = first_item(link), count = item_count(link);
        bool has_alpha = HAS_ALPHA && (flags & (MASKED | BLENDED)) != 0;
        SurfaceHit candidate = hit;
        float nearest = reach;
        if (link == LEAVE) {
            instance = NOTHING, root = tracing.tlas_root, from = origin, inverse = safe_inverse(direction);
        } else if (instance == NOTHING) {
            if (count > 0 && (tlas_instances[first].layer_mask & tracing.layers) != 0) {
                push_link(LEAVE);
                instance = first, flags = tlas_instances[first].flags, link = 0;
                root = tlas_instances[first].blas_root, positions = tlas_instances[first].positions;
                from = apply(tlas_instances[first].to_object, vec4(origin, 1.0));
                along = apply(tlas_instances[first].to_object, vec4(direction, 0.0));
                inverse = safe_inverse(along);
                continue;
            }
        } else {
            // Where alpha may let the ray through, each triangle is judged by itself.
            if (has_alpha && count > 1) push_link(link + 8 - 1), count = 1;
            for (uint triangle = first; triangle < first + count; triangle++) {
                float side;
                vec3 found = intersect_triangle(triangle_positions(triangle, positions), from, along, side);
                bool is_hit = found.z > 0.0 && found.z < nearest && !is_clipped_away(origin + direction * found.z - tracing.eye);
                // The camera sees through the backs that a rasteriser drops, but light must not leak through them.
                if (!is_hit || (kind == FROM_CAMERA && side < 0.0 && (flags & ONE_SIDED) != 0)) continue;
                candidate = SurfaceHit(instance, triangle, found.xy), nearest = found.z;
            }
        }
        // Outside the branches above, which would hold scalar registers that reading a map needs.
        if (has_alpha && nearest < reach) {
            load_material_inputs(candidate);
            if (next_noise() >= opacity(flags)) nearest = reach;
        }
        if (nearest < reach) {
            hit = candidate, reach = nearest;
            if (kind == ANY) pending_count = 0;
        }
        link = pop_link();
    }
    return hit.instance != NOTHING;
}
