//! Texture slots, and how a material samples the texture in each.

use crate::scene::Handle;
use crate::texture::Texture;

/// A material's texture slot. The channels are glTF's.
#[doc(alias = "texture slot")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum MapSlot {
    /// The base colour (albedo), and coverage in alpha.
    BaseColor,
    /// Roughness in green, and metalness in blue.
    MetallicRoughness,
    /// A tangent-space normal, with green towards the top of the image.
    Normal,
    /// Baked ambient occlusion, in red.
    #[doc(alias("AO", "ambient occlusion"))]
    Occlusion,
    /// Emitted colour.
    Emissive,
    /// The strength of a dielectric's reflection, in alpha.
    Specular,
    /// The colour of a dielectric's reflection.
    SpecularColor,
    /// The glossiness, in alpha. It multiplies one minus the roughness.
    Glossiness,
    /// The clearcoat's strength, in red.
    Clearcoat,
    /// The clearcoat's roughness, in green.
    ClearcoatRoughness,
    /// The clearcoat's own normal map. Without one, the coat is as smooth as the mesh.
    ClearcoatNormal,
    /// The sheen's colour.
    SheenColor,
    /// The sheen's roughness, in alpha.
    SheenRoughness,
    /// The thin film's strength, in red.
    Iridescence,
    /// The thin film's thickness between its minimum and maximum, in green.
    IridescenceThickness,
    /// The anisotropy's tangent-space direction in red and green, and its strength in blue.
    Anisotropy,
    /// The specular transmission, in red.
    Transmission,
    /// The volume's thickness, in green.
    Thickness,
    /// The diffuse transmission, in alpha.
    DiffuseTransmission,
    /// The colour of the diffuse transmission.
    DiffuseTransmissionColor,
    /// The height map for [`Parallax`](crate::Parallax), in red. White is at the surface.
    Height,
    /// Colours for a [shader of your own](crate::Material::shader).
    CustomColor,
    /// Linear data for a shader of your own.
    CustomData,
}

impl MapSlot {
    pub(crate) const COUNT: usize = Self::CustomData as usize + 1;

    /// Whether 8-bit images in this slot are sRGB. Alpha is linear either way, so the slots that
    /// read only alpha count too, and share an image with the colour that they are packed with.
    pub(crate) fn holds_color(self) -> bool {
        use MapSlot::*;
        matches!(self, BaseColor | Emissive | SpecularColor | SheenColor | DiffuseTransmissionColor | CustomColor)
            || matches!(self, Specular | Glossiness | SheenRoughness | DiffuseTransmission)
    }
}

/// A texture as a material binds it to a slot: with a sampler, a UV set and a UV transform.
///
/// ```
/// # use ashlar::{Map, MapSlot, Material, Scene, Texture};
/// let mut scene = Scene::new();
/// let stripes = scene.add(Texture::from_color_fn([64, 1], |[u, _]| [u.round(), 0.2, 0.2, 1.0]));
/// scene.add(Material::matte([1.0; 3]).with_map(MapSlot::BaseColor, Map::from(stripes).tiled([8.0, 1.0])));
/// ```
#[doc(alias("texture slot", "texture binding", "TextureInfo"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The image.
    pub texture: Handle<Texture>,
    /// How it is filtered and repeated.
    pub sampler: Sampler,
    /// Which of the mesh's two sets of texture coordinates places it: 0 or 1.
    pub uv_set: u8,
    /// The transform of the texture coordinates.
    pub transform: UvTransform,
}

impl Map {
    /// Sets the sampler.
    #[must_use]
    pub fn with_sampler(self, sampler: Sampler) -> Self {
        Self { sampler, ..self }
    }

    /// Repeats the image this often along u and v.
    #[must_use]
    pub fn tiled(mut self, counts: [f32; 2]) -> Self {
        self.transform.scale = counts;
        self
    }
}

impl From<Handle<Texture>> for Map {
    fn from(texture: Handle<Texture>) -> Self {
        Self { texture, sampler: Sampler::default(), uv_set: 0, transform: UvTransform::default() }
    }
}

/// A scale, then a rotation, then an offset of texture coordinates, as in `KHR_texture_transform`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UvTransform {
    /// The offset, which is added last.
    pub offset: [f32; 2],
    /// The rotation in radians. It turns the image clockwise about its top left corner.
    pub rotation: f32,
    /// The scale, which is applied first.
    pub scale: [f32; 2],
}

impl UvTransform {
    /// The rows of the 2x3 matrix that multiplies (u, v, 1).
    pub(crate) fn rows(&self) -> [[f32; 3]; 2] {
        let (sin, cos) = self.rotation.sin_cos();
        let [scale_u, scale_v] = self.scale;
        [[cos * scale_u, sin * scale_v, self.offset[0]], [-sin * scale_u, cos * scale_v, self.offset[1]]]
    }
}

impl Default for UvTransform {
    fn default() -> Self {
        Self { offset: [0.0; 2], rotation: 0.0, scale: [1.0; 2] }
    }
}

/// How a texture is filtered and wrapped. The default is trilinear and repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// The magnification filter, for where a texel covers several pixels.
    pub magnify: Filter,
    /// The minification filter, for where a pixel covers several texels.
    pub minify: Filter,
    /// The filter between mip levels. `None` reads only the full-size image.
    pub mipmap: Option<Filter>,
    /// The wrap modes along u and v.
    pub wrap: [Wrap; 2],
}

impl Sampler {
    /// Sets the wrapping along both axes.
    #[must_use]
    pub fn with_wrap(self, wrap: Wrap) -> Self {
        Self { wrap: [wrap; 2], ..self }
    }
}

impl Default for Sampler {
    fn default() -> Self {
        Self { magnify: Filter::Linear, minify: Filter::Linear, mipmap: Some(Filter::Linear), wrap: [Wrap::Repeat; 2] }
    }
}

/// How neighbouring texels are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel is taken.
    Nearest,
    /// The nearest texels are interpolated linearly.
    Linear,
}

/// The wrap mode: how texture coordinates outside 0 to 1 are treated.
#[doc(alias = "address mode")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The image repeats.
    Repeat,
    /// The image repeats, mirrored each time.
    Mirror,
    /// Coordinates are clamped to the edge.
    Clamp,
}
