//! The flags that choose materials, and say how surfaces are drawn.

use std::path::Path;

use ashlar::{Fog, Highlight, Material, Model, Scene, Shading, Transparency, View};
use clap::{ArgAction, Args, ValueEnum};

use crate::{Result, values};

/// A pale haze that suits the built-in sky.
const FOG_COLOR: &str = "0.6,0.66,0.75";
/// The outline's width, as a share of the picture's height.
const TOON_OUTLINE: f32 = 0.003;

#[derive(Args, Clone)]
#[command(next_help_heading = "Materials")]
pub struct MaterialFlags {
    /// The material variant, by its name, or else its number from 0 [default: the file's own materials]
    #[arg(long, value_name = "N|NAME")]
    pub variant: Option<String>,
    /// Shade every lit material with this model instead of its own
    #[arg(long, value_name = "MODEL")]
    shading: Option<ShadingModel>,
    /// How blended surfaces are put together; order-independent also suits those that intersect
    #[arg(long, value_name = "MODE", default_value = "sorted", value_parser = values::one_of(values::TRANSPARENCY))]
    transparency: Transparency,
    /// Smooth the edges of masks, with --aa msaa
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = ArgAction::Set)]
    alpha_to_coverage: bool,
    /// Widen highlights that are smaller than a pixel
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = ArgAction::Set)]
    specular_aa: bool,
    /// linear:START,END or exponential:DENSITY or height:DENSITY,BASE,THICKNESS, in metres
    #[arg(long, value_name = "KIND:NUMBERS", value_parser = fog)]
    fog: Option<Fog>,
    /// The radiance that fog fades to
    #[arg(long, value_name = "R,G,B", default_value = FOG_COLOR, requires = "fog")]
    #[arg(value_parser = values::color, allow_hyphen_values = true)]
    fog_color: [f32; 3],
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ShadingModel {
    Unlit,
    Flat,
    Gouraud,
    Phong,
    BlinnPhong,
    Toon,
    Mirror,
    Refractive,
}

impl MaterialFlags {
    pub fn override_materials(&self, scene: &mut Scene, model: &Model, path: &Path) -> Result<()> {
        if let Some(wanted) = &self.variant {
            // A name counts before a number, since variants are often named by one.
            let numbered = wanted.parse().ok().and_then(|number: usize| model.variants.get(number));
            let name = numbered.filter(|_| !model.variants.contains(wanted)).unwrap_or(wanted);
            scene.select_variant(model, Some(name)).map_err(|cause| format!("{}: {cause}", path.display()))?;
        }
        if let Some(shading) = self.shading {
            let lit = scene.iter::<Material>().filter(|(_, material)| material.shading != Shading::Unlit);
            for material in lit.map(|(handle, _)| handle).collect::<Vec<_>>() {
                shading.apply(scene.get_mut(material)?);
            }
        }
        Ok(())
    }

    pub(super) fn configure(&self, view: &mut View) {
        view.transparency = self.transparency;
        view.alpha_to_coverage = self.alpha_to_coverage;
        view.specular_anti_aliasing = self.specular_aa;
        view.fog = self.fog;
        if let Some(fog) = &mut view.fog {
            fog.color = self.fog_color;
        }
    }
}

impl ShadingModel {
    fn apply(self, material: &mut Material) {
        let (phong, blinn) = (Highlight::new(0.04, 32.0), Highlight::new(0.04, 128.0));
        material.shading = match self {
            Self::Unlit => Shading::Unlit,
            Self::Flat => Shading::Flat,
            Self::Gouraud => Shading::Gouraud(phong),
            Self::Phong => Shading::Phong(phong),
            Self::BlinnPhong => Shading::BlinnPhong(blinn),
            Self::Toon => Shading::Toon { bands: 3, highlight: blinn },
            Self::Mirror => Shading::Mirror,
            Self::Refractive => Shading::Refractive,
        };
        match self {
            Self::Toon => material.outline.width = TOON_OUTLINE,
            Self::Mirror | Self::Refractive => material.roughness = 0.0,
            _ => {}
        }
    }
}

fn fog(text: &str) -> std::result::Result<Fog, &'static str> {
    let (kind, numbers) = text.split_once(':').unwrap_or((text, ""));
    let number = |text| values::finite(text).ok().map(|number| number as f32).filter(|number| number.is_finite());
    match (kind, numbers.split(',').map(number).collect::<Option<Vec<_>>>().as_deref()) {
        ("linear", Some(&[start, end])) if 0.0 <= start && start <= end => Ok(Fog::linear([0.0; 3], start, end)),
        ("exponential", Some(&[density])) if density >= 0.0 => Ok(Fog::exponential([0.0; 3], density)),
        ("height", Some(&[density, base, thickness])) if density >= 0.0 && thickness > 0.0 => {
            Ok(Fog::height([0.0; 3], density, base.into(), thickness))
        }
        ("linear", _) => Err("expected a start from 0 up and an end beyond it, such as linear:10,200"),
        ("exponential", _) => Err("expected a density from 0 up, such as exponential:0.02"),
        ("height", _) => Err("expected a density from 0 up, a base and a thickness above 0, such as height:0.02,0,15"),
        _ => Err("expected linear:START,END or exponential:DENSITY or height:DENSITY,BASE,THICKNESS"),
    }
}
