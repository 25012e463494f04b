//! Materials: glTF's metallic-roughness model, its extra lobes, and the classic shading models.

pub(crate) mod lobes;
pub(crate) mod map;
pub(crate) mod shading;

use super::error::check_range;
use super::{
    Anisotropy, Clearcoat, DiffuseTransmission, Iridescence, Map, MapSlot, Outline, Parallax, Shading, Sheen, Volume,
};
use crate::spirv::Shader;

/// The alpha mode: what a material's alpha means.
#[doc(alias = "alpha mode")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Alpha is ignored.
    #[default]
    Opaque,
    /// Alpha testing: the surface is opaque where alpha reaches this cutoff, and absent elsewhere.
    #[doc(alias("alpha test", "cutout"))]
    Mask(f32),
    /// Alpha blending: alpha is how much of what lies behind is covered. Such objects are drawn from far to near.
    Blend,
}

/// A PBR material in glTF's terms. Colours are linear, and each map multiplies its factor.
///
/// ```
/// # use ashlar::Material;
/// let tinted_glass = Material::dielectric([0.2, 0.6, 0.9], 0.05).with_opacity(0.3).with_double_sided(true);
/// ```
#[doc(alias = "PBR")]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name that errors and captures show.
    pub name: String,
    /// The shading model.
    pub shading: Shading,
    /// A dielectric's albedo or a metal's reflectance, and alpha.
    #[doc(alias = "albedo")]
    pub base_color: [f32; 4],
    /// The metalness: 0 for a dielectric, and 1 for a metal.
    pub metallic: f32,
    /// The perceptual roughness, from 0 (a mirror) to 1.
    pub roughness: f32,
    /// The radiance that the surface gives off. It lights other things only in a path-traced view.
    pub emissive: [f32; 3],
    /// Scales the normal map's slopes.
    pub normal_scale: f32,
    /// How much of the ambient occlusion map applies, from 0 to 1.
    pub occlusion_strength: f32,
    /// The strength of a dielectric's specular reflection, from 0 (purely diffuse) to 1.
    pub specular: f32,
    /// The tint of a dielectric's reflectance at normal incidence (F0).
    pub specular_color: [f32; 3],
    /// A dielectric's index of refraction, which sets how much it reflects and how far it bends
    /// light. At 0 it reflects all of `specular_color`, as in the specular-glossiness model.
    pub ior: f32,
    /// The specular transmission: the fraction of a dielectric's base that is clear instead of diffuse, from 0 to
    /// 1.
    pub transmission: f32,
    /// The diffuse transmission lobe.
    pub diffuse_transmission: DiffuseTransmission,
    /// The medium that either kind of transmission passes through.
    pub volume: Volume,
    /// The anisotropy of the specular lobe.
    pub anisotropy: Anisotropy,
    /// The thin-film interference on the specular lobe.
    pub iridescence: Iridescence,
    /// The sheen lobe.
    pub sheen: Sheen,
    /// The clearcoat lobe.
    pub clearcoat: Clearcoat,
    /// The parallax mapping that the height map drives.
    pub parallax: Parallax,
    /// A line around the silhouette.
    pub outline: Outline,
    /// The alpha mode.
    pub alpha: Alpha,
    /// Whether back faces are drawn too.
    pub double_sided: bool,
    /// How many pixels wide lines are, by default 1.
    pub line_width: f32,
    /// How many pixels wide points are, by default 3. Some devices stop at 64.
    pub point_size: f32,
    /// A surface function of your own, compiled with `<material.glsl>`. Shadows and picking go by
    /// the material's own alpha, not by what this makes of it.
    pub shader: Option<Shader>,
    /// The parameters of that shader. Changing them builds no pipeline, and splits no instanced draw.
    pub parameters: [[f32; 4]; 4],
    /// The maps are sorted by slot.
    maps: Vec<(MapSlot, Map)>,
}

impl Material {
    /// The maximum line width and point size, in pixels.
    pub(crate) const MAX_WIDTH: f32 = 256.0;

    /// Plastic, paint, stone or wood.
    pub fn dielectric([red, green, blue]: [f32; 3], roughness: f32) -> Self {
        Self { base_color: [red, green, blue, 1.0], roughness, ..Self::default() }
    }

    /// A metal.
    pub fn metal(color: [f32; 3], roughness: f32) -> Self {
        Self { metallic: 1.0, ..Self::dielectric(color, roughness) }
    }

    /// A Lambertian surface, which has no highlight at all.
    pub fn matte(color: [f32; 3]) -> Self {
        Self { specular: 0.0, ..Self::dielectric(color, 1.0) }
    }

    /// A colour that no light affects.
    pub fn unlit(color: [f32; 3]) -> Self {
        Self { shading: Shading::Unlit, ..Self::dielectric(color, 1.0) }
    }

    /// An unlit colour for lines that are `width` pixels wide.
    pub fn line(color: [f32; 3], width: f32) -> Self {
        Self { line_width: width, ..Self::unlit(color) }
    }

    /// Sets a surface function of your own.
    #[must_use]
    pub fn with_shader(self, shader: Shader) -> Self {
        Self { shader: Some(shader), ..self }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the emitted radiance.
    #[must_use]
    pub fn with_emissive(self, emissive: [f32; 3]) -> Self {
        Self { emissive, ..self }
    }

    /// Sets the alpha mode.
    #[must_use]
    pub fn with_alpha(self, alpha: Alpha) -> Self {
        Self { alpha, ..self }
    }

    /// Makes the surface blended, covering this much of what lies behind it.
    #[must_use]
    pub fn with_opacity(mut self, opacity: f32) -> Self {
        self.base_color[3] = opacity;
        self.with_alpha(Alpha::Blend)
    }

    /// Sets whether back faces are drawn too.
    #[must_use]
    pub fn with_double_sided(self, double_sided: bool) -> Self {
        Self { double_sided, ..self }
    }

    /// Puts a [`Map`], or a texture's handle, in `slot`.
    #[must_use]
    pub fn with_map(mut self, slot: MapSlot, map: impl Into<Map>) -> Self {
        self.set_map(slot, Some(map.into()));
        self
    }

    /// The map in `slot`.
    pub fn map(&self, slot: MapSlot) -> Option<&Map> {
        self.maps().find(|(filled, _)| *filled == slot).map(|(_, map)| map)
    }

    /// Fills or empties `slot`.
    pub fn set_map(&mut self, slot: MapSlot, map: Option<Map>) {
        self.maps.retain(|(filled, _)| *filled != slot);
        self.maps.extend(map.map(|map| (slot, map)));
        self.maps.sort_by_key(|(slot, _)| *slot);
    }

    /// Every filled slot and its map.
    pub fn maps(&self) -> impl Iterator<Item = (MapSlot, &Map)> {
        self.maps.iter().map(|(slot, map)| (*slot, map))
    }

    pub(super) fn map_mut(&mut self, slot: MapSlot) -> Option<&mut Map> {
        self.maps.iter_mut().find(|(filled, _)| *filled == slot).map(|(_, map)| map)
    }

    pub(super) fn maps_mut(&mut self) -> impl Iterator<Item = &mut Map> {
        self.maps.iter_mut().map(|(_, map)| map)
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let (fraction, positive, finite) = (|| 0.0..=1.0, || 0.0..=f32::MAX, || f32::MIN..=f32::MAX);
        check_range("base_color", &self.base_color[..3], positive())?;
        check_range("the alpha of base_color", &self.base_color[3..], fraction())?;
        check_range("metallic", &[self.metallic], fraction())?;
        check_range("roughness", &[self.roughness], fraction())?;
        check_range("emissive", &self.emissive, positive())?;
        check_range("normal_scale", &[self.normal_scale], finite())?;
        check_range("occlusion_strength", &[self.occlusion_strength], fraction())?;
        check_range("specular", &[self.specular], fraction())?;
        check_range("specular_color", &self.specular_color, positive())?;
        check_range("ior", &[self.ior], positive())?;
        check_range("line_width", &[self.line_width], 0.0..=Self::MAX_WIDTH)?;
        check_range("point_size", &[self.point_size], 0.0..=Self::MAX_WIDTH)?;
        if let Alpha::Mask(cutoff) = self.alpha {
            check_range("the alpha cutoff", &[cutoff], positive())?;
        }
        self.check_lobes()?;
        self.check_shading()?;
        for (slot, map) in self.maps() {
            check_range("a map's uv_set", &[map.uv_set.into()], fraction())?;
            check_range("its transform", map.transform.rows().as_flattened(), finite())
                .map_err(|cause| format!("the {slot:?} map: {cause}"))?;
        }
        Ok(())
    }
}

impl Default for Material {
    /// Light grey plastic.
    fn default() -> Self {
        Self {
            name: String::new(),
            shading: Shading::Physical,
            base_color: [0.8, 0.8, 0.8, 1.0],
            metallic: 0.0,
            roughness: 0.5,
            emissive: [0.0; 3],
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            specular: 1.0,
            specular_color: [1.0; 3],
            ior: 1.5,
            transmission: 0.0,
            diffuse_transmission: DiffuseTransmission::default(),
            volume: Volume::default(),
            anisotropy: Anisotropy::default(),
            iridescence: Iridescence::default(),
            sheen: Sheen::default(),
            clearcoat: Clearcoat::default(),
            parallax: Parallax::None,
            outline: Outline::default(),
            alpha: Alpha::Opaque,
            double_sided: false,
            line_width: 1.0,
            point_size: 3.0,
            shader: None,
            parameters: [[0.0; 4]; 4],
            maps: Vec::new(),
        }
    }
}
