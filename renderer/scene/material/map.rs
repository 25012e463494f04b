use crate::scene::Handle;
use crate::texture::Texture;

/// What a material reads from a texture. The channels are glTF's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum MapSlot {
    /// Colour, and coverage in alpha.
    BaseColor,
    /// Roughness in green, and metalness in blue.
    MetallicRoughness,
    /// A direction in tangent space, with green towards the top of the image.
    Normal,
    /// How much light from all around arrives, in red.
    Occlusion,
    /// Emitted colour.
    Emissive,
    /// The strength of a dielectric's reflection, in alpha.
    Specular,
    /// The colour of a dielectric's reflection.
    SpecularColor,
    /// Multiplies one minus the roughness, in alpha.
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
    /// The film's strength, in red.
    Iridescence,
    /// Where the film is between its two thicknesses, in green.
    IridescenceThickness,
    /// A direction in tangent space in red and green, and the strength in blue.
    Anisotropy,
    /// The share of the base that is clear, in red.
    Transmission,
    /// The volume's thickness, in green.
    Thickness,
    /// The share of matte light that goes through, in alpha.
    DiffuseTransmission,
    /// The colour of that light.
    DiffuseTransmissionColor,
    /// The relief for [`Parallax`](crate::Parallax), in red. White is at the surface.
    Height,
    /// Colours for a [shader of your own](crate::Material::shader).
    CustomColor,
    /// Plain numbers for a shader of your own.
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

/// A texture as a material uses it.
///
/// ```
/// # use ashlar::{Map, MapSlot, Material, Scene, Texture};
/// let mut scene = Scene::new();
/// let stripes = scene.add(Texture::from_color_fn([64, 1], |[u, _]| [u.round(), 0.2, 0.2, 1.0]));
/// scene.add(Material::matte([1.0; 3]).with_map(MapSlot::BaseColor, Map::from(stripes).tiled([8.0, 1.0])));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The image.
    pub texture: Handle<Texture>,
    /// How it is filtered and repeated.
    pub sampler: Sampler,
    /// Which of the mesh's two sets of texture coordinates places it: 0 or 1.
    pub uv_set: u8,
    /// Applied to the texture coordinates.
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
    /// Added last.
    pub offset: [f32; 2],
    /// In radians. It turns the image clockwise about its top left corner.
    pub rotation: f32,
    /// Multiplied first.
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

/// How a texture is read between and beyond its pixels. The default is trilinear and repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Used where a texel covers several pixels.
    pub magnify: Filter,
    /// Used where a pixel covers several texels.
    pub minify: Filter,
    /// Used between mipmap levels. `None` reads only the full-size image.
    pub mipmap: Option<Filter>,
    /// Along u and v.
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
    /// The closest one is taken.
    Nearest,
    /// They are weighted by closeness.
    Linear,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The image again.
    Repeat,
    /// The image again, mirrored each time.
    Mirror,
    /// The edge's colour.
    Clamp,
}
