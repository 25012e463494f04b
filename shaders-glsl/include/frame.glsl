// Set 0: the view, and the scene's objects and materials.
//
// Shaders never see a position in the world. They work with offsets from the eye, along the
// world's axes, which are precise wherever it matters.
#ifndef ASHLAR_FRAME
#define ASHLAR_FRAME

#include <geometry/instance.glsl>

const uint TEXTURE_UNITS = 21;

struct MaterialData {
    vec4 base_color;
    vec3 emissive;
    float alpha_cutoff;
    // A dielectric's reflectance head-on, or a classic highlight's colour, before `specular` scales it.
    vec3 reflectance;
    float specular;
    float metallic;
    float roughness;
    float normal_scale;
    float occlusion_strength;
    vec3 sheen_color;
    float sheen_roughness;
    float clearcoat;
    float clearcoat_roughness;
    float clearcoat_normal_scale;
    float transmission;
    vec2 iridescence_thickness;
    float iridescence;
    float iridescence_ior;
    vec2 anisotropy_direction;
    float anisotropy;
    float ior;
    vec3 diffuse_transmission_color;
    float diffuse_transmission;
    // How often each metre of the volume halves the light.
    vec3 absorption;
    float thickness;
    vec3 outline_color;
    float outline_width;
    float dispersion;
    float parallax_depth;
    float shininess;
    float bands;
    float line_width;
    float point_size;
    vec2 padding;
    vec4 parameters[4];
    // Two rows for each texture unit.
    vec4 uv_transforms[TEXTURE_UNITS][2];
};

layout(set = 0, binding = 0) uniform ViewUniforms {
    mat4 clip_from_offset;
    vec3 eye_high;
    float exposure;
    vec3 eye_low;
    // 1 for a perspective, 0 for parallel rays.
    float perspective;
    vec3 forward;
    // In texels.
    float largest_point;
    // Of offsets. One that is not in use keeps everything.
    vec4 clip_planes[6];
    // Of the image that the scene is drawn into.
    vec2 size;
    float texels_per_pixel;
} view;

layout(set = 0, binding = 1) readonly buffer Instances { InstanceData instances[]; };
layout(set = 0, binding = 2) readonly buffer Materials { MaterialData materials[]; };

// The offset from the eye of a position that is split into a high and a low part.
vec3 offset_from_eye(vec3 high, vec3 low) {
    precise vec3 offset = (high - view.eye_high) + (low - view.eye_low);
    return offset;
}

// In texels.
float point_size(uint material) {
    return clamp(materials[material].point_size * view.texels_per_pixel, 1.0, view.largest_point);
}

// A selection and no branch: Mesa 22 may compile a shader that branches on a uniform anew for each
// draw, and never frees those.
vec3 by_projection(vec3 in_perspective, vec3 in_parallel) {
    return mix(in_parallel, in_perspective, bvec3(view.perspective > 0.0));
}

float by_projection(float in_perspective, float in_parallel) {
    return mix(in_parallel, in_perspective, view.perspective > 0.0);
}

vec3 direction_to_eye(vec3 offset) {
    return -normalize(by_projection(offset, view.forward));
}

#endif
