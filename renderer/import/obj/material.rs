//! Converts MTL's Phong model, and its later PBR keywords, to metallic-roughness.

use super::library::Definition;
use crate::import::support::Warnings;
use crate::import::support::text::number;
use crate::scene::{Alpha, Material};

/// Statements that would change the picture, but have no counterpart.
const IGNORED: [&str; 8] = ["ps", "pc", "aniso", "map_ps", "map_pc", "disp", "map_disp", "decal"];

impl Definition {
    /// What follows a keyword that tobj has no field for.
    pub fn other(&self, keyword: &str) -> Option<&str> {
        self.values.unknown_param.get(keyword).map(String::as_str)
    }

    pub fn other_number(&self, keyword: &str) -> Option<f32> {
        self.other(keyword).and_then(number).map(|value| value as f32)
    }

    /// The roughness whose highlight is as wide as that of a Phong exponent.
    pub fn roughness_of(&self, exponent: f32) -> f32 {
        if self.is_from_blender {
            // This inverts the formula of Blender's exporter.
            return 1.0 - (exponent / 1000.0).clamp(0.0, 1.0).sqrt();
        }
        // By Walter et al. (2007), section 5.2, the exponent is 2 / α² - 2, where α is roughness squared.
        (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25)
    }

    /// The material without its maps. Colours are taken as linear.
    pub fn factors(&self, warnings: &mut Warnings) -> Material {
        let values = &self.values;
        let mut color = |name, color: Option<[f64; 3]>, most| {
            Some(color?.map(|value| warnings.clamp(name, value as f32, 0.0..=most)))
        };
        let diffuse = color("Kd", values.diffuse.map(from_any_scale), 1.0);
        let specular = color("Ks", values.specular.map(from_any_scale), 1.0);
        let emissive = color("Ke", values.emissive, f32::MAX);
        let mut fraction = |name, value: Option<f32>| Some(warnings.clamp(name, value?, 0.0..=1.0));
        let (roughness, metallic) = (fraction("Pr", self.other_number("pr")), fraction("Pm", self.other_number("pm")));
        // Exporters disagree on whether Tr is transparency or opacity, but none means "invisible".
        let transparency = fraction("Tr", self.other_number("tr")).filter(|&transparency| transparency < 1.0);
        let opacity =
            fraction("d", values.dissolve.map(|value| value as f32)).or(transparency.map(|value| 1.0 - value));

        let roughness = roughness.or(values.shininess.map(|exponent| self.roughness_of(exponent as f32)));
        let mut material = Material::dielectric(diffuse.unwrap_or([0.8; 3]), roughness.unwrap_or(0.5));
        match metallic {
            Some(metallic) => material.metallic = metallic,
            None if self.other("pr").is_none() => self.apply_highlight(specular, &mut material),
            None => {}
        }
        material.emissive = emissive.unwrap_or_default();
        // 0 and 1 are what exporters write when they have nothing to say.
        material.ior = values.optical_density.filter(|ior| (1.01..=4.0).contains(ior)).map_or(1.5, |ior| ior as f32);
        material.base_color[3] = opacity.unwrap_or(1.0);
        material.alpha = if material.base_color[3] < 1.0 { Alpha::Blend } else { Alpha::Opaque };

        for keyword in
            IGNORED.iter().filter(|keyword| self.other(keyword).is_some_and(|rest| number(rest) != Some(0.0)))
        {
            warnings.add(format_args!("'{keyword}' is not supported, and was ignored"));
        }
        material.with_name(&values.name).with_double_sided(true)
    }

    fn apply_highlight(&self, specular: Option<[f32; 3]>, material: &mut Material) {
        let brightest = |color: &[f32]| color.iter().copied().fold(0.0, f32::max);
        let (model, color) = (self.values.illumination_model.unwrap_or(2), specular.unwrap_or([0.5; 3]));
        let strength = brightest(&color);
        let is_mirror = matches!(model, 3 | 5 | 8) && self.values.diffuse_texture.is_none();
        if is_mirror && strength > 0.5 && brightest(&material.base_color[..3]) < 0.1 {
            material.metallic = 1.0;
            material.base_color[..3].copy_from_slice(&color);
        } else if model < 2 || strength == 0.0 {
            material.specular = 0.0;
        } else {
            // A Ks of 0.5 is the usual default, and stands for an ordinary dielectric.
            material.specular = (2.0 * strength).min(1.0);
            material.specular_color = color.map(|value| value / strength);
        }
    }
}

/// Rescales a colour that is written from 0 to 255. No surface reflects several times what it receives, so such
/// values must be bytes.
fn from_any_scale(color: [f64; 3]) -> [f64; 3] {
    let is_bytes = color.iter().any(|&value| value > 2.0) && color.iter().all(|value| value.fract() == 0.0);
    if is_bytes { color.map(|value| value / 255.0) } else { color }
}
