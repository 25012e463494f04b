#version 460
// Counts the directions that one lobe picks in cells of equal size, and integrates its density over each.

#include "../path_tracing/sequence.glsl"
#include "../path_tracing/scattering.glsl"

layout(local_size_x = 32) in;
layout(set = 1, binding = 0) uniform sampler2D dfg_lut;
layout(set = 1, binding = 1) buffer Tallies { uint tallies[]; };
layout(set = 1, binding = 2) writeonly buffer Chances { float chances[]; };
// Lobe 6 is the mixture of them all.
layout(push_constant) uniform TallyPush { uint lobe; float eta; float roughness; float cosine; } push;

const uvec2 CELLS = uvec2(32, 16);
const uint PICKS = 200, FINE = 48;

void main() {
    const vec3 UP = vec3(0.0, 0.0, 1.0);
    Layers layers = Layers(
        Coat(1.0, push.roughness, normalize(vec3(0.1, 0.2, 1.0))), Sheen(vec3(0.5), push.roughness), ThinFilm(0.0, 1.3, 0.0),
        Anisotropy(0.6, vec3(0.6, 0.8, 0.0)), Translucency(0.4, 0.4, vec3(1.0), push.roughness, 2.0, 0.0, 0.0, vec3(0.0)));
    Surface surface = Surface(vec3(0.8), 0.2, push.roughness, vec3(0.04), 1.0, UP);
    Scatterer it = scatterer_of(surface, layers, vec3(sqrt(1.0 - square(push.cosine)), 0.0, push.cosine), push.eta, dfg_lut);
    if (push.lobe < 6) {
        it.base_chances = vec4(equal(uvec4(push.lobe), uvec4(0, 1, 2, 3)));
        it.layer_chances = vec2(equal(uvec2(push.lobe), uvec2(4, 5)));
    }

    uint own = gl_GlobalInvocationID.x;
    noise_state = pcg(own + 1000 * push.lobe);
    for (uint pick = 0; pick < PICKS; pick++) {
        vec3 direction = pick_direction(it, vec2(next_noise(), next_noise()), next_noise());
        vec2 place = vec2(atan(direction.y, direction.x) / PI, direction.z) * 0.5 + 0.5;
        uvec2 cell = min(uvec2(place * vec2(CELLS)), CELLS - 1);
        atomicAdd(tallies[cell.y * CELLS.x + cell.x], 1);
    }
    float sum = 0.0;
    for (uint point = 0; point < FINE * FINE; point++) {
        vec2 within = (vec2(point % FINE, point / FINE) + 0.5) / float(FINE);
        vec2 place = (vec2(own % CELLS.x, own / CELLS.x) + within) / vec2(CELLS) * 2.0 - 1.0;
        sum += scatter(it, vec3(sqrt(1.0 - square(place.y)) * vec2(cos(PI * place.x), sin(PI * place.x)), place.y)).w;
    }
    chances[own] = sum * 4.0 * PI / float(FINE * FINE * CELLS.x * CELLS.y);
}
