//! The JSON of a material and of its extensions.

use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Material {
    pub name: String,
    pub pbr_metallic_roughness: MetallicRoughness,
    pub normal_texture: Option<TextureInfo>,
    pub occlusion_texture: Option<TextureInfo>,
    pub emissive_texture: Option<TextureInfo>,
    pub emissive_factor: [f32; 3],
    pub alpha_mode: Option<String>,
    pub alpha_cutoff: Option<f32>,
    pub double_sided: bool,
    pub extensions: MaterialExtensions,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MetallicRoughness {
    pub base_color_factor: Option<[f32; 4]>,
    pub base_color_texture: Option<TextureInfo>,
    pub metallic_factor: Option<f32>,
    pub roughness_factor: Option<f32>,
    pub metallic_roughness_texture: Option<TextureInfo>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextureInfo {
    pub index: usize,
    #[serde(default)]
    pub tex_coord: u32,
    /// Only a normal map has a scale.
    pub scale: Option<f32>,
    /// Only an ambient occlusion map has a strength.
    pub strength: Option<f32>,
    #[serde(default)]
    pub extensions: TextureInfoExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TextureInfoExtensions {
    #[serde(rename = "KHR_texture_transform")]
    pub transform: TextureTransform,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct TextureTransform {
    pub offset: [f32; 2],
    pub rotation: f32,
    pub scale: Option<[f32; 2]>,
    pub tex_coord: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct MaterialExtensions {
    #[serde(rename = "KHR_materials_anisotropy")]
    pub anisotropy: Anisotropy,
    #[serde(rename = "KHR_materials_clearcoat")]
    pub clearcoat: Clearcoat,
    #[serde(rename = "KHR_materials_diffuse_transmission")]
    pub diffuse_transmission: DiffuseTransmission,
    #[serde(rename = "KHR_materials_dispersion")]
    pub dispersion: Dispersion,
    #[serde(rename = "KHR_materials_emissive_strength")]
    pub emission: Emission,
    #[serde(rename = "KHR_materials_ior")]
    pub refraction: Refraction,
    #[serde(rename = "KHR_materials_iridescence")]
    pub iridescence: Iridescence,
    #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
    pub specular_glossiness: Option<SpecularGlossiness>,
    #[serde(rename = "KHR_materials_sheen")]
    pub sheen: Sheen,
    #[serde(rename = "KHR_materials_specular")]
    pub specular: Specular,
    #[serde(rename = "KHR_materials_transmission")]
    pub transmission: Transmission,
    #[serde(rename = "KHR_materials_unlit")]
    pub unlit: Option<IgnoredAny>,
    #[serde(rename = "KHR_materials_volume")]
    pub volume: Volume,
}

/// Objects whose members are all optional.
macro_rules! objects {
    ($($name:ident { $($member:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(rename_all = "camelCase")]
        pub struct $name { $(pub $member: Option<$type>),* }
    )*};
}

objects! {
    Anisotropy { anisotropy_strength: f32, anisotropy_rotation: f32, anisotropy_texture: TextureInfo }
    Clearcoat {
        clearcoat_factor: f32,
        clearcoat_texture: TextureInfo,
        clearcoat_roughness_factor: f32,
        clearcoat_roughness_texture: TextureInfo,
        clearcoat_normal_texture: TextureInfo,
    }
    DiffuseTransmission {
        diffuse_transmission_factor: f32,
        diffuse_transmission_texture: TextureInfo,
        diffuse_transmission_color_factor: [f32; 3],
        diffuse_transmission_color_texture: TextureInfo,
    }
    Dispersion { dispersion: f32 }
    Emission { emissive_strength: f32 }
    Iridescence {
        iridescence_factor: f32,
        iridescence_texture: TextureInfo,
        iridescence_ior: f32,
        iridescence_thickness_minimum: f32,
        iridescence_thickness_maximum: f32,
        iridescence_thickness_texture: TextureInfo,
    }
    Refraction { ior: f32 }
    Sheen {
        sheen_color_factor: [f32; 3],
        sheen_color_texture: TextureInfo,
        sheen_roughness_factor: f32,
        sheen_roughness_texture: TextureInfo,
    }
    Specular {
        specular_factor: f32,
        specular_texture: TextureInfo,
        specular_color_factor: [f32; 3],
        specular_color_texture: TextureInfo,
    }
    SpecularGlossiness {
        diffuse_factor: [f32; 4],
        diffuse_texture: TextureInfo,
        specular_factor: [f32; 3],
        glossiness_factor: f32,
        specular_glossiness_texture: TextureInfo,
    }
    Transmission { transmission_factor: f32, transmission_texture: TextureInfo }
    Volume { thickness_factor: f32, thickness_texture: TextureInfo, attenuation_distance: f32, attenuation_color: [f32; 3] }
}
