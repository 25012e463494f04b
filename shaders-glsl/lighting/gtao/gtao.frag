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
const float RADIUS = 0.3;
const float THICKNESS = 0.08;
// Samples whose elevation has a smaller sine are ignored, so that a mesh's facets do not occlude each other.
const float MIN_ELEVATION_SINE = 0.06;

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
    return stored > 0.0 ? vec3(across * (IS_PERSPECTIVE ? depth : 1.0), depth) : vec3(BACKGROUND_DEPTH);
}

bool is_inside(ivec2 texel) {
    return all(lessThan(uvec2(texel), uvec2(textureSize(depths, 0))));
}

// Reconstructs a tangent along `axis` from depth. It takes the side with the smaller second difference, to
// avoid edges.
vec3 tangent_along(ivec2 texel, vec3 center, ivec2 axis) {
    vec3 best = vec3(axis, 0.0);
    float min_curvature = 0.1 * BACKGROUND_DEPTH;
    for (int side = -1; side <= 1; side += 2) {
        if (!is_inside(texel + 2 * side * axis)) continue;
        vec3 next = position_at(texel + side * axis);
        float curvature = min(abs(position_at(texel + 2 * side * axis).z - next.z * 2.0 + center.z), 1e-3 * BACKGROUND_DEPTH);
        if (next.z == BACKGROUND_DEPTH || curvature >= min_curvature) continue;
        best = normalize((next - center) * float(side));
        min_curvature = curvature;
    }
    return best;
}

// Integrates the cosine-weighted arc from the view ray to `angle`. The projected normal is at `normal_angle`.
float integrate_arc(float angle, float normal_angle) {
    return sign(angle) * (cos(normal_angle) - cos(2.0 * angle - normal_angle) + 2.0 * angle * sin(normal_angle));
}

// This approximation is within 0.01 (Eberly, "GPGPU Programming for Games and Science", 2014).
float fast_acos(float x) {
    float angle = (0.5 * PI - 0.156583 * abs(x)) * sqrt(saturate(1.0 - abs(x)));
    return x < 0.0 ? PI - angle : angle;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec3 center = position_at(texel);
    out_occlusion = pack_ao(AoSample(0.0), center.z);
    if (center.z == BACKGROUND_DEPTH) return;

    vec3 to_eye = IS_PERSPECTIVE ? -normalize(center) : vec3(0.0, 0.0, -1.0);
    vec3 normal = unit(cross(tangent_along(texel, center, ivec2(0, 1)), tangent_along(texel, center, ivec2(1, 0))));
    float height = float(textureSize(depths, 0).y);
    float thickness = THICKNESS * height * camera.texel_step.y * (IS_PERSPECTIVE ? center.z : 1.0);
    // The steps grow geometrically, so that they find occluders of every size.
    float growth = pow(max(RADIUS * height, 2.0), 1.0 / float(STEPS));
    // A 4 x 4 interleaved pattern rotates the slices and offsets the steps. The blur averages it out.
    float slice_jitter = bayer(uvec2(texel));
    float step_jitter = fract(slice_jitter * 7.0);

    AoSample ao = AoSample(0.0);
    float total_weight = 0.0;
    for (int slice = 0; slice < SLICES; slice++) {
        float azimuth = PI * (float(slice) + slice_jitter) / float(SLICES);
        vec2 along = vec2(cos(azimuth), sin(azimuth));
        vec3 sideways = normalize(vec3(along, 0.0) - to_eye * dot(along, to_eye.xy));
        vec2 projected_normal = vec2(dot(normal, sideways), max(dot(normal, to_eye), 1e-4));
        float normal_angle = atan(projected_normal.x, projected_normal.y);
        vec2 horizons = normal_angle + vec2(-0.5, 0.5) * PI;
        float first = integrate_arc(horizons.x, normal_angle), span = integrate_arc(horizons.y, normal_angle) - first;
        float weight = length(projected_normal) * span;
        total_weight += weight;

        uint bitmask = 0;
        float radius = pow(growth, fract(step_jitter + float(slice) / float(SLICES)));
        for (int step = 0; step < STEPS; step++, radius *= growth) {
            for (float side = -1.0; side <= 1.0; side += 2.0) {
                ivec2 other = texel + ivec2(round(along * (side * (radius + 0.5))));
                if (!is_inside(other)) continue;
                vec3 front = position_at(other);
                if (front.z == BACKGROUND_DEPTH) continue;
                front -= center;
                vec3 direction = normalize(front);
                if (dot(direction, normal) < MIN_ELEVATION_SINE) continue;

                vec3 back = normalize(front - to_eye * thickness);
                vec2 angles = side * vec2(fast_acos(dot(direction, to_eye)), fast_acos(dot(back, to_eye)));
                angles = clamp(angles, horizons.x, horizons.y);
                vec2 fractions = (vec2(integrate_arc(angles.x, normal_angle), integrate_arc(angles.y, normal_angle)) - first) / span;
                ivec2 sectors = clamp(ivec2(fractions * 32.0 + step_jitter), 0, 32);
                uint new_bitmask = bitfieldInsert(bitmask, ~0u, min(sectors.x, sectors.y), abs(sectors.x - sectors.y));
                ao += AoSample(direction, 1.0) * (weight * float(bitCount(new_bitmask ^ bitmask)) / 32.0);
                bitmask = new_bitmask;
            }
        }
    }
    ao /= total_weight;
    ao.xyz = mat3(camera.right, camera.down, cross(camera.right, camera.down)) * ao.xyz;
    out_occlusion = pack_ao(ao, center.z);
}
