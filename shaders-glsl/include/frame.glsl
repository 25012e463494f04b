// Set 0: the view's uniforms, and the scene's instances and materials.
//
// Rendering is camera-relative. Shaders work with offsets from the eye along the world's axes, which stay
// precise far from the origin.
#ifndef ASHLAR_FRAME
#define ASHLAR_FRAME

#include <geometry/instance.glsl>

const uint TEXTURE_UNITS = 21;

struct MaterialData {
    vec4 base_color;
    vec3 emissive;
    float alpha_cutoff;
    // This is a dielectric's f0, or a classic highlight's colour, before `specular` scales it.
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
    // Each metre of the volume halves the light this many times.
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
    // Each texture unit has two rows of an affine UV transform.
    vec4 uv_transforms[TEXTURE_UNITS][2];
};

layout(set = 0, binding = 0) uniform ViewUniforms {
    mat4 clip_from_offset;
    vec3 eye_high;
    float exposure;
    vec3 eye_low;
    // This is 1 for a perspective projection, and 0 for an orthographic one.
    float perspective;
    vec3 forward;
    // This is the device's largest point size, in texels.
    float largest_point;
    // The planes are camera-relative. An unused one clips nothing.
    vec4 clip_planes[6];
    // This is the size of the scene's render target, in texels.
    vec2 size;
    float texels_per_pixel;
} view;

layout(set = 0, binding = 1) readonly buffer Instances { InstanceData instances[]; };
layout(set = 0, binding = 2) readonly buffer Materials { MaterialData materials[]; };

// Returns the offset from the eye of a world position that is split into a high and a low float.
vec3 offset_from_eye(vec3 high, vec3 low) {
    precise vec3 offset = (high - view.eye_high) + (low - view.eye_low);
    return offset;
}

// Returns a material's point size in texels.
float point_size(uint material) {
    return clamp(materials[material].point_size * view.texels_per_pixel, 1.0, view.largest_point);
}

// This selects instead of branching. Mesa 22 may recompile a shader that branches on a uniform for each
// draw, and never frees those copies.
vec3 by_projection(vec3 in_perspective, vec3 in_orthographic) {
    return mix(in_orthographic, in_perspective, bvec3(view.perspective > 0.0));
}

float by_projection(float in_perspective, float in_orthographic) {
    return mix(in_orthographic, in_perspective, view.perspective > 0.0);
}

vec3 direction_to_eye(vec3 offset) {
    return -normalize(by_projection(offset, view.forward));
}

#endif
