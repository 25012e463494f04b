pub(crate) mod camera;
pub(crate) mod controls;
pub(crate) mod debug;
pub(crate) mod derived;
pub(crate) mod fog;
pub(crate) mod overlays;
pub(crate) mod path_tracing;
pub(crate) mod post;

use super::error::check_range;
use super::{
    AutoExposure, Bloom, Camera, DebugView, DepthOfField, Fog, Grid, HdrLevels, PathTracing, Scene, SceneError,
    SelectionStyle,
};

/// What shows where there is nothing to draw.
#[doc(alias("clear color", "skybox"))]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// The scene's environment.
    #[default]
    Environment,
    /// Nothing. The image has straight alpha.
    Transparent,
    /// A linear radiance, which is exposed and tonemapped like any other but lights nothing.
    Color([f32; 3]),
}

/// The tone mapping operator, which maps HDR radiance to the display's range.
#[doc(alias("tone mapping", "tone curve"))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tonemap {
    /// Khronos PBR Neutral, which keeps base colours true.
    #[default]
    Neutral,
    /// ACES, with the contrast of film.
    Aces,
    /// AgX, which takes bright colours gently to white.
    Agx,
    /// Reinhard's x / (1 + x) on each channel.
    Reinhard,
    /// No tone mapping: values above 1 are clamped.
    None,
}

/// The anti-aliasing method.
#[doc(alias = "AA")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AntiAliasing {
    /// No anti-aliasing.
    None,
    /// 4x multisample anti-aliasing (MSAA).
    #[doc(alias = "multisampling")]
    #[default]
    Msaa,
    /// Fast approximate anti-aliasing (FXAA) of the tonemapped image. It costs least, and softens textures.
    Fxaa,
    /// Temporal anti-aliasing (TAA): each frame is jittered, and blended with the reprojected history. It smooths
    /// shading too, and needs consecutive frames or [`Renderer::render_still`](crate::Renderer::render_still).
    #[doc(alias = "temporal anti-aliasing")]
    Taa,
    /// 2 × 2 supersampling (SSAA) on top of 4x MSAA, at four times the cost of MSAA.
    #[doc(alias = "supersampling")]
    Ssaa,
}

/// This is the length of TAA's jitter sequence.
pub(crate) const TAA_FRAMES: u32 = 16;

impl AntiAliasing {
    /// Returns the supersampling factor along each axis.
    pub(crate) fn scale(self) -> u32 {
        if self == Self::Ssaa { 2 } else { 1 }
    }

    /// Returns the MSAA sample count.
    pub(crate) fn samples(self) -> u32 {
        if matches!(self, Self::Msaa | Self::Ssaa) { 4 } else { 1 }
    }
}

/// Which lights get shadow maps. They are filtered by PCF, and a directional light's are cascaded (CSM).
#[doc(alias("shadow maps", "PCF", "CSM"))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shadows {
    /// None does.
    Off,
    /// The sky's sun, and each light that is [set to](super::Light::casts_shadows).
    #[default]
    On,
    /// Those, and every point and spot light.
    All,
}

/// How alpha-blended surfaces are ordered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transparency {
    /// Whole instances are sorted, and drawn back to front.
    #[default]
    Sorted,
    /// Order-independent transparency (OIT) by a k-buffer, so surfaces may intersect. It takes two more passes.
    #[doc(alias("OIT", "k-buffer"))]
    OrderIndependent,
}

/// A camera and its render settings.
///
/// ```
/// # use ashlar::{Background, Bloom, Camera, View};
/// let mut view = View::new(Camera::look_at([3.0, 2.0, 5.0], [0.0; 3]));
/// view.background = Background::Transparent;
/// view.bloom = Some(Bloom::default());
/// ```
#[doc(alias = "render settings")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// A renderer keeps each view's caches and history under this number. Give views that are drawn
    /// side by side or in turn different ones.
    pub id: u32,
    /// Where the scene is seen from.
    pub camera: Camera,
    /// What shows where there is nothing to draw.
    pub background: Background,
    /// The layer mask, with a bit for each [layer](super::Node::layers) that the view shows. A node in none of them
    /// casts no shadow and gives no light. By default all bits are set.
    #[doc(alias("layer mask", "culling mask"))]
    pub layers: u32,
    /// World-space clipping planes `[a, b, c, d]`. Surfaces are kept where `ax + by + cz + d` is at least 0 for
    /// each.
    #[doc(alias("section", "clipping planes"))]
    pub clip_planes: [Option<[f64; 4]>; 6],
    /// The linear colour and opacity of a wireframe over the shading.
    pub wireframe: Option<[f32; 4]>,
    /// A debug visualisation that replaces shading.
    pub debug_view: Option<DebugView>,
    /// Path tracing, in place of rasterisation. See [`Frame::update_for`](crate::Frame::update_for).
    pub path_tracing: Option<PathTracing>,
    /// A reference grid.
    pub grid: Option<Grid>,
    /// The outline around selected nodes.
    pub selection: SelectionStyle,
    /// Which lights cast shadows.
    #[doc(alias("PCF", "shadow maps"))]
    pub shadows: Shadows,
    /// How many metres from the camera the shadow cascades of directional lights reach. Without a limit, they reach
    /// as far as anything is visible.
    #[doc(alias("CSM", "cascades"))]
    pub shadow_distance: Option<f64>,
    /// Whether screen-space ambient occlusion (GTAO) darkens the environment's light.
    #[doc(alias("AO", "SSAO", "GTAO"))]
    pub ambient_occlusion: bool,
    /// The screen-space error, in pixels, that selects a mesh's [LOD](crate::Mesh::levels_of_detail). The default is
    /// 0.5, and 0 draws every triangle.
    #[doc(alias("LOD", "screen-space error"))]
    pub lod_error: f32,
    /// Whether software occlusion culling skips instances that are wholly behind large, simple ones. It changes no
    /// pixel.
    pub occlusion_culling: bool,
    /// Fog, which hides what is far away.
    pub fog: Option<Fog>,
    /// How alpha-blended surfaces are ordered: by sorting, or by OIT.
    #[doc(alias = "OIT")]
    pub transparency: Transparency,
    /// Whether alpha-masked materials use alpha to coverage (A2C) under [`AntiAliasing::Msaa`].
    #[doc(alias = "A2C")]
    pub alpha_to_coverage: bool,
    /// Whether specular anti-aliasing widens highlights that are smaller than a pixel, so that they do not sparkle.
    #[doc(alias = "specular AA")]
    pub specular_anti_aliasing: bool,
    /// A linear factor on radiance. At 1, and without tone mapping, a radiance of 1 is white.
    pub exposure: f32,
    /// The tone mapping operator.
    pub tonemap: Tonemap,
    /// The anti-aliasing method.
    #[doc(alias("MSAA", "TAA", "FXAA", "SSAA"))]
    pub anti_aliasing: AntiAliasing,
    /// Bloom around bright pixels. It is off by default, as the next two are.
    pub bloom: Option<Bloom>,
    /// Depth of field, the defocus blur of a lens.
    #[doc(alias = "DoF")]
    pub depth_of_field: Option<DepthOfField>,
    /// Auto exposure, which adapts to the luminance of what is seen.
    #[doc(alias = "eye adaptation")]
    pub auto_exposure: Option<AutoExposure>,
    /// The seconds since this view's last frame, which automatic exposure adapts by. The default is 1/60.
    #[doc(alias = "delta time")]
    pub frame_time: f32,
    /// Whether dithering by under half a code value hides banding in gradients. The default is true.
    #[doc(alias = "debanding")]
    pub dither: bool,
    /// The luminance levels of an HDR10 target.
    pub hdr_levels: HdrLevels,
}

impl View {
    /// A view through `camera`, with the default settings.
    pub fn new(camera: Camera) -> Self {
        Self {
            id: 0,
            camera,
            background: Background::default(),
            layers: u32::MAX,
            clip_planes: [None; 6],
            wireframe: None,
            debug_view: None,
            path_tracing: None,
            grid: None,
            selection: SelectionStyle::default(),
            shadows: Shadows::default(),
            shadow_distance: None,
            ambient_occlusion: true,
            lod_error: 0.5,
            occlusion_culling: true,
            fog: None,
            transparency: Transparency::default(),
            alpha_to_coverage: true,
            specular_anti_aliasing: true,
            exposure: 1.0,
            tonemap: Tonemap::default(),
            anti_aliasing: AntiAliasing::default(),
            bloom: None,
            depth_of_field: None,
            auto_exposure: None,
            frame_time: 1.0 / 60.0,
            dither: true,
            hdr_levels: HdrLevels::default(),
        }
    }

    /// A view that shows all of `scene` in any viewport that is no taller than it is wide. [`Camera::framing`] fits
    /// one aspect ratio exactly.
    pub fn framing(scene: &Scene) -> Self {
        Self::new(Camera::framing(&scene.bounds(), 1.0))
    }

    pub(crate) fn check(&self) -> Result<(), SceneError> {
        self.camera.check().map_err(|cause| SceneError::invalid("the camera", cause))?;
        self.check_settings().map_err(|cause| SceneError::invalid("the view", cause))
    }

    fn check_settings(&self) -> Result<(), String> {
        // The pattern is exhaustive, so a new setting is either checked or said to need no check.
        #[rustfmt::skip]
        let Self {
            background, clip_planes, wireframe, path_tracing, grid, selection, shadow_distance, lod_error, fog, exposure,
            bloom, depth_of_field, auto_exposure, frame_time, hdr_levels,
            id: _, camera: _, layers: _, debug_view: _, shadows: _, ambient_occlusion: _, occlusion_culling: _,
            transparency: _, alpha_to_coverage: _, specular_anti_aliasing: _, tonemap: _, anti_aliasing: _, dither: _,
        } = self;
        let background = if let Background::Color(color) = background { &color[..] } else { &[] };
        check_range("exposure", &[*exposure], 0.0..=f32::MAX)?;
        check_range("shadow distance", shadow_distance.map(|it| it as f32).as_slice(), 0.0..=f32::INFINITY)?;
        check_range("background", background, 0.0..=f32::MAX)?;
        check_range("the frame time", &[*frame_time], 0.0..=f32::MAX)?;
        check_range("the error of levels of detail", &[*lod_error], 0.0..=f32::MAX)?;
        bloom.iter().try_for_each(Bloom::check)?;
        depth_of_field.iter().try_for_each(DepthOfField::check)?;
        auto_exposure.iter().try_for_each(AutoExposure::check)?;
        clip_planes.iter().flatten().try_for_each(check_plane)?;
        check_range("the wireframe's colour", wireframe.as_slice().as_flattened(), 0.0..=1.0)?;
        grid.iter().try_for_each(Grid::check)?;
        path_tracing.iter().try_for_each(PathTracing::check)?;
        selection.check()?;
        hdr_levels.check()?;
        fog.iter().try_for_each(Fog::check)
    }
}

fn check_plane(plane: &[f64; 4]) -> Result<(), String> {
    let is_plane = plane.iter().all(|value| value.is_finite()) && plane[..3] != [0.0; 3];
    is_plane.then_some(()).ok_or_else(|| format!("the clipping plane {plane:?} is not finite, or has no normal"))
}

impl Default for View {
    fn default() -> Self {
        Self::new(Camera::default())
    }
}
