#version 460
// Ground-truth ambient occlusion (GTAO), a form of SSAO. It searches for horizons in slices around the view
// ray (Jimenez et al., "Practical Real-Time Strategies for Accurate Indirect Occlusion", 2016). A
// visibility bitmask lets light pass behind thin occluders (Therrien et al., "Screen Space Indirect
// Lighting with Visibility Bitmask", 2023).
//
// Positions are in view space, with x to the right, y down and z forward.

#include <lighting/ambient_occlusion.glsl>

const int SLICES = 3;
const int STEPS = 7;
// The search radius and the occluders' assumed thickness are fractions of the image's height.
const float REACH = 0.3;
const float THICKNESS = 0.08;
// Samples whose elevation has a smaller sine are ignored, so that a mesh's facets do not occlude each other.
const float MIN_RISE = 0.06;

layout(constant_id = 0) const bool IS_PERSPECTIVE = true;

layout(set = 1, binding = 0) uniform sampler2D depths;

layout(push_constant) uniform GtaoPush {
    vec3 right;
    // Only an orthographic view uses the far plane.
    float far;
    vec3 down;
    float near;
    // These are the first texel's position and the texel spacing. In perspective, they hold at a depth of 1.
    vec2 first_texel;
    vec2 texel_step;
} camera;

layout(location = 0) out uvec2 out_occlusion;

vec3 position_at(ivec2 texel) {
    float stored = texelFetch(depths, texel, 0).r;
    float depth = IS_PERSPECTIVE ? camera.near / stored : mix(camera.far, camera.near, stored);
    vec2 across = camera.first_texel + vec2(texel) * camera.texel_step;
    return stored > 0.0 ? vec3(across * (IS_PERSPECTIVE ? depth : 1.0), depth) : vec3(NOTHING_THERE);
}

bool is_inside(ivec2 texel) {
    return all(lessThan(uvec2(texel), uvec2(textureSize(depths, 0))));
}

// Reconstructs a tangent along `axis` from depth. It takes the side with the smaller second difference, to
// avoid edges.
vec3 tangent_along(ivec2 texel, vec3 center, ivec2 axis) {
    vec3 best = vec3(axis, 0.0);
    float least_bend = 0.1 * NOTHING_THERE;
    for (int side = -1; side <= 1; side += 2) {
        if (!is_inside(texel + 2 * side * axis)) continue;
        vec3 next = position_at(texel + side * axis);
        float bend = min(abs(position_at(texel + 2 * side * axis).z - next.z * 2.0 + center.z), 1e-3 * NOTHING_THERE);
        if (next.z == NOTHING_THERE || bend >= least_bend) continue;
        best = normalize((next - center) * float(side));
        least_bend = bend;
    }
    return best;
}

// Integrates the cosine-weighted arc from the view ray to `angle`. The projected normal is at `normal_angle`.
float gathered(float angle, float tilt) {
    return sign(angle) * (cos(tilt) - cos(2.0 * angle - tilt) + 2.0 * angle * sin(tilt));
}

// This approximation is within 0.01 (Eberly, "GPGPU Programming for Games and Science", 2014).
float quick_acos(float x) {
    float angle = (0.5 * PI - 0.156583 * abs(x)) * sqrt(saturate(1.0 - abs(x)));
    return x < 0.0 ? PI - angle : angle;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec3 center = position_at(texel);
    out_occlusion = pack_occlusion(Blocked(0.0), center.z);
    if (center.z == NOTHING_THERE) return;

    vec3 to_eye = IS_PERSPECTIVE ? -normalize(center) : vec3(0.0, 0.0, -1.0);
    vec3 normal = unit(cross(tangent_along(texel, center, ivec2(0, 1)), tangent_along(texel, center, ivec2(1, 0))));
    float height = float(textureSize(depths, 0).y);
    float thickness = THICKNESS * height * camera.texel_step.y * (IS_PERSPECTIVE ? center.z : 1.0);
    // The steps grow geometrically, so that they find occluders of every size.
    float growth = pow(max(REACH * height, 2.0), 1.0 / float(STEPS));
    // A 4 x 4 interleaved pattern rotates the slices and offsets the steps. The blur averages it out.
    float turn = bayer(uvec2(texel));
    float stagger = fract(turn * 7.0);

    Blocked blocked = Blocked(0.0);
    float whole = 0.0;
    for (int slice = 0; slice < SLICES; slice++) {
        float bearing = PI * (float(slice) + turn) / float(SLICES);
        vec2 along = vec2(cos(bearing), sin(bearing));
        vec3 sideways = normalize(vec3(along, 0.0) - to_eye * dot(along, to_eye.xy));
        vec2 sliced_normal = vec2(dot(normal, sideways), max(dot(normal, to_eye), 1e-4));
        float tilt = atan(sliced_normal.x, sliced_normal.y);
        vec2 horizons = tilt + vec2(-0.5, 0.5) * PI;
        float first = gathered(horizons.x, tilt), span = gathered(horizons.y, tilt) - first;
        float weight = length(sliced_normal) * span;
        whole += weight;

        uint hidden = 0;
        float reach = pow(growth, fract(stagger + float(slice) / float(SLICES)));
        for (int step = 0; step < STEPS; step++, reach *= growth) {
            for (float side = -1.0; side <= 1.0; side += 2.0) {
                ivec2 other = texel + ivec2(round(along * (side * (reach + 0.5))));
                if (!is_inside(other)) continue;
                vec3 front = position_at(other);
                if (front.z == NOTHING_THERE) continue;
                front -= center;
                vec3 direction = normalize(front);
                if (dot(direction, normal) < MIN_RISE) continue;

                vec3 back = normalize(front - to_eye * thickness);
                vec2 angles = side * vec2(quick_acos(dot(direction, to_eye)), quick_acos(dot(back, to_eye)));
                angles = clamp(angles, horizons.x, horizons.y);
                vec2 shares = (vec2(gathered(angles.x, tilt), gathered(angles.y, tilt)) - first) / span;
                ivec2 sectors = clamp(ivec2(shares * 32.0 + stagger), 0, 32);
                uint now_hidden = bitfieldInsert(hidden, ~0u, min(sectors.x, sectors.y), abs(sectors.x - sectors.y));
                blocked += Blocked(direction, 1.0) * (weight * float(bitCount(now_hidden ^ hidden)) / 32.0);
                hidden = now_hidden;
            }
        }
    }
    blocked /= whole;
    blocked.xyz = mat3(camera.right, camera.down, cross(camera.right, camera.down)) * blocked.xyz;
    out_occlusion = pack_occlusion(blocked, center.z);
}
