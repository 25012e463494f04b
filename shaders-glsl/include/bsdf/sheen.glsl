// The sheen BRDF, as a linearly transformed cosine, or LTC (Zeltner, Burley and Chiang, "Practical
// Multiple-Scattering Sheen Using Linearly Transformed Cosines", 2022). The coefficients are those of
// MaterialX's fits to the paper's tables.
#ifndef ASHLAR_SHEEN
#define ASHLAR_SHEEN

#include <common.glsl>

// Below this, the fits fail and the lobe is thinner than a pixel.
const float MIN_SHEEN_ROUGHNESS = 0.07;

struct Sheen {
    vec3 color;
    float roughness;
};

// The LTC for one view direction: a cosine lobe, scaled and sheared towards the eye.
struct SheenLobe {
    float albedo;
    vec3 normal;
    // The inverse LTC matrix scales a direction's tangential part by `scale`, and adds its cosine times `shear`.
    float scale;
    vec3 shear;
};

SheenLobe sheen_lobe(vec3 normal, vec3 to_eye, float roughness) {
    float c = clamp(dot(normal, to_eye), 1e-4, 1.0), r = max(roughness, MIN_SHEEN_ROUGHNESS), r2 = r * r;
    // The albedo is fitted as a Gaussian in n.v plus a constant.
    float width = (0.0206607 * r + 1.58491 * r2) / (0.0379424 + 1.32227 * r + r2);
    float middle = (-0.193854 * r - 1.14885 * r2 + (1.7932 - 0.95943 * r2) * r2 * r) / (0.046391 + r);
    float baseline = (0.000654023 * r - 0.0207818 * r2 + 0.119681 * r2 * r) / (1.26264 - 1.92021 * r + r2);
    float albedo = baseline + exp(-0.5 * square((c - middle) / width)) / (sqrt(2.0 * PI) * width);

    float scale = (2.58126 * c * r + 0.813703 * r2) / (1.0 + 0.310327 * c * c + 2.60994 * c * r);
    float shear = sqrt(1.0 - c) * (r - 1.0) * r2 * r / (0.0000254053 + (1.71228 - 1.71506 * r) * c + 1.34174 * r2);
    return SheenLobe(saturate(albedo), normal, scale, shear * unit(to_eye - normal * dot(normal, to_eye)));
}

// Evaluates the sheen BRDF times n.l, for white fibres.
float reflect_light(SheenLobe lobe, vec3 to_light) {
    float cosine = dot(lobe.normal, to_light);
    vec3 tangential = lobe.scale * (to_light - lobe.normal * cosine) + lobe.shear * cosine;
    return lobe.albedo * saturate(cosine) / PI * square(lobe.scale / (dot(tangential, tangential) + square(cosine)));
}

#endif
