//! The MTL file. It has the Phong keywords that every reader knows, and the later physical ones.

use rustc_hash::FxHashMap;

use super::maps::Images;
use super::{ExportError, Names, Warnings, statement};
use crate::scene::{Alpha, Handle, Material, Scene, SceneError};

pub struct Library<'a> {
    scene: &'a Scene,
    pub text: String,
    pub images: Images<'a>,
    written: FxHashMap<Handle<Material>, String>,
    names: Names,
}

impl<'a> Library<'a> {
    pub fn new(scene: &'a Scene, stem: &'a str) -> Self {
        let (text, images) = ("# Ashlar\n".into(), Images::new(scene, stem));
        Self { scene, text, images, written: FxHashMap::default(), names: Names::default() }
    }

    /// Adds a material when it is first asked for.
    pub fn name_of(&mut self, handle: Handle<Material>, warnings: &mut Warnings) -> Result<&str, ExportError> {
        if !self.written.contains_key(&handle) {
            let material = self.scene.get(handle)?;
            material.check().map_err(|cause| SceneError::blame(material, handle.index(), cause))?;
            let name = self.names.unique(&material.name, "material");
            statement(&mut self.text, "\nnewmtl", [&name]);
            write_factors(&mut self.text, material);
            self.images.write_maps(&mut self.text, material, |what| warnings.lost("material", &name, what))?;
            if !is_representable(material) {
                warnings.lost(
                    "material",
                    &name,
                    "settings beyond colour, opacity, metalness, roughness, emission and highlight",
                );
            }
            self.written.insert(handle, name);
        }
        Ok(&self.written[&handle])
    }
}

fn write_factors(text: &mut String, material: &Material) {
    let [red, green, blue, alpha] = material.base_color;
    statement(text, "Kd", [red, green, blue]);
    statement(text, "Ks", material.specular_color.map(|tint| (0.5 * material.specular * tint).min(1.0)));
    // By Walter et al. (2007), section 5.2, the exponent is 2 / α² - 2, where α is roughness squared.
    statement(text, "Ns", [2.0 / material.roughness.max(0.01).powi(4) - 2.0]);
    statement(text, "Ke", material.emissive);
    statement(text, "Ni", [material.ior]);
    statement(text, "d", [if material.alpha == Alpha::Opaque { 1.0 } else { alpha }]);
    statement(text, "illum", [2]);
    // Readers that see these ignore Ks.
    if !has_own_highlight(material) || material.metallic > 0.0 {
        statement(text, "Pr", [material.roughness]);
        statement(text, "Pm", [material.metallic]);
    }
}

fn has_own_highlight(material: &Material) -> bool {
    material.specular != 1.0 || material.specular_color != [1.0; 3]
}

/// Whether MTL can hold the whole material: only the settings that are written differ from the default.
fn is_representable(material: &Material) -> bool {
    let mut kept =
        Material::default().with_name(&material.name).with_emissive(material.emissive).with_alpha(material.alpha);
    (kept.base_color, kept.metallic, kept.roughness) = (material.base_color, material.metallic, material.roughness);
    (kept.ior, kept.normal_scale, kept.double_sided) = (material.ior, material.normal_scale, material.double_sided);
    if material.metallic == 0.0 {
        (kept.specular, kept.specular_color) = (material.specular, material.specular_color);
    }
    material.maps().for_each(|(slot, map)| kept.set_map(slot, Some(*map)));
    // An alpha map is imported as a mask with a cutoff of 0.5.
    kept == *material && !matches!(material.alpha, Alpha::Mask(cutoff) if cutoff != 0.5)
}
