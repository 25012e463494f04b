// BVH traversal with a stack: through the TLAS, and through the BLAS of each instance that the ray enters.

layout(constant_id = 21) const bool HAS_ALPHA = false;

const uint CLOSEST_HIT = 0, CAMERA_RAY = 1, ANY_HIT = 2;
// On the stack, this marks the return from a BLAS to the TLAS.
const uint EXIT_BLAS = NONE - 1;
const uint MAX_STACK_SIZE = 64;

// Each invocation's stack is in shared memory, since it would take a quarter of all registers.
shared uint traversal_stack[MAX_STACK_SIZE][64];
uint stack_size;

void push_link(uint link) {
    if (stack_size < MAX_STACK_SIZE) traversal_stack[stack_size++][gl_LocalInvocationIndex] = link;
}

uint pop_link() {
    return stack_size == 0 ? NONE : traversal_stack[--stack_size][gl_LocalInvocationIndex];
}

vec3 safe_inverse(vec3 direction) {
    return 1.0 / mix(direction, vec3(1e-25), lessThan(abs(direction), vec3(1e-25)));
}

// This is the compare-and-swap of a sorting network.
void sort_pair(inout float near, inout float far, inout uint near_link, inout uint far_link) {
    uvec2 links = far < near ? uvec2(far_link, near_link) : uvec2(near_link, far_link);
    vec2 distances = vec2(min(near, far), max(near, far));
    near = distances.x, far = distances.y, near_link = links.x, far_link = links.y;
}

// Runs the slab test on a node's four children. It returns the nearest that is hit and pushes the others, or pops
// the stack if none is hit.
uint intersect_node(uint node, vec3 origin, vec3 inverse_direction, float t_max) {
    const float MISSED = 3e38;
    vec4 t_entry = vec4(0.0), t_exit = vec4(t_max);
    [[unroll]] for (uint axis = 0; axis < 3; axis++) {
        uint flip = inverse_direction[axis] < 0.0 ? 3 : 0;
        t_entry = max(t_entry, (nodes[node].planes[axis + flip] - origin[axis]) * inverse_direction[axis]);
        t_exit = min(t_exit, (nodes[node].planes[axis + 3 - flip] - origin[axis]) * inverse_direction[axis]);
    }
    // The test is conservative, so that rounding cannot miss a flat AABB.
    t_entry = mix(vec4(MISSED), t_entry, lessThanEqual(t_entry, t_exit * 1.000001));
    uvec4 links = nodes[node].links;
    links += mix(uvec4(0), uvec4(node), lessThan(links, uvec4(LEAF)));
    sort_pair(t_entry.x, t_entry.y, links.x, links.y);
    sort_pair(t_entry.z, t_entry.w, links.z, links.w);
    sort_pair(t_entry.x, t_entry.z, links.x, links.z);
    sort_pair(t_entry.y, t_entry.w, links.y, links.w);
    sort_pair(t_entry.y, t_entry.z, links.y, links.z);
    [[unroll]] for (uint child = 3; child > 0; child--) {
        if (t_entry[child] < MISSED) push_link(links[child]);
    }
    return t_entry.x < MISSED ? links.x : pop_link();
}

// Returns two barycentrics and t, which is negative for a miss (Möller and Trumbore, "Fast, Minimum Storage
// Ray/Triangle Intersection", 1997). `side` is positive for a hit on the front face.
vec3 intersect_triangle(mat3 corners, vec3 origin, vec3 direction, out float side) {
    // Triangles are slightly enlarged, so that no ray slips through a shared edge.
    const float EDGE_EPSILON = 2e-6;
    vec3 to_b = corners[1] - corners[0], to_c = corners[2] - corners[0], from_a = origin - corners[0];
    vec3 normal = cross(to_b, to_c), sweep = cross(from_a, direction);
    side = -dot(direction, normal);
    vec3 found = vec3(dot(to_c, sweep), -dot(to_b, sweep), dot(from_a, normal)) / side;
    bool is_inside = side != 0.0 && min(found.x, found.y) >= -EDGE_EPSILON && found.x + found.y <= 1.0 + EDGE_EPSILON;
    return is_inside ? found : vec3(-1.0);
}

// Finds the closest hit, or any hit, within `t_max`, and sets that to its distance. The alpha test may overwrite the
// loaded material inputs.
bool trace_ray(vec3 origin, vec3 direction, inout float t_max, uint kind, out SurfaceHit hit) {
    hit = SurfaceHit(NONE, 0, vec2(0.0));
    vec3 local_origin = origin, local_direction = direction, inverse_direction = safe_inverse(direction);
    uint instance = NONE, flags = 0, link = tracing.tlas_root;
    stack_size = 0;
    while (true) {
        while (link < LEAF) link = intersect_node(link, local_origin, inverse_direction, t_max);
        if (link == NONE) break;
        uint first = first_item(link), count = item_count(link);
        bool has_alpha = HAS_ALPHA && (flags & (MASKED | BLENDED)) != 0;
        SurfaceHit candidate = hit;
        float t_closest = t_max;
        if (link == EXIT_BLAS) {
            instance = NONE, local_origin = origin, inverse_direction = safe_inverse(direction);
        } else if (instance == NONE) {
            if (count > 0 && (tlas_instances[first].layer_mask & tracing.layers) != 0) {
                push_link(EXIT_BLAS);
                instance = first, flags = tlas_instances[first].flags;
                // The root goes through the stack, since a `continue` here would cost some forty registers.
                push_link(tlas_instances[first].blas_root);
                local_origin = transform_by_rows(tlas_instances[first].to_object, vec4(origin, 1.0));
                local_direction = transform_by_rows(tlas_instances[first].to_object, vec4(direction, 0.0));
                inverse_direction = safe_inverse(local_direction);
            }
        } else {
            // An alpha-tested leaf is taken one triangle at a time. The rest of it goes back on the stack.
            if (has_alpha && count > 1) push_link(link + 8 - 1), count = 1;
            uint positions = tlas_instances[instance].positions;
            for (uint triangle = first; triangle < first + count; triangle++) {
                float side;
                vec3 found = intersect_triangle(triangle_positions(triangle, positions), local_origin, local_direction, side);
                bool is_hit = found.z > 0.0 && found.z < t_closest && !is_clipped_away(origin + direction * found.z - tracing.eye);
                // Camera rays cull back faces as the rasteriser does. Other rays do not, or light would leak.
                if (!is_hit || (kind == CAMERA_RAY && side < 0.0 && (flags & ONE_SIDED) != 0)) continue;
                candidate = SurfaceHit(instance, triangle, found.xy), t_closest = found.z;
            }
        }
        // The stochastic alpha test is outside those branches, which hold scalar registers that a texture read
        // needs.
        if (has_alpha && t_closest < t_max) {
            load_material_inputs(candidate);
            if (next_random() >= opacity(flags)) t_closest = t_max;
        }
        if (t_closest < t_max) {
            hit = candidate, t_max = t_closest;
            if (kind == ANY_HIT) stack_size = 0;
        }
        link = pop_link();
    }
    return hit.instance != NONE;
}
