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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// The scene's environment.
    #[default]
    Environment,
    /// Nothing. The picture has straight alpha.
    Transparent,
    /// A linear radiance, which is exposed and tonemapped like any other but lights nothing.
    Color([f32; 3]),
}

/// The curve that brings light into the display's range.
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
    /// x / (1 + x) on each channel.
    Reinhard,
    /// Light above 1 is cut off.
    None,
}

/// How edges are smoothed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AntiAliasing {
    /// They are not.
    None,
    /// Four samples of coverage in each pixel.
    #[default]
    Msaa,
    /// Edges are found in the finished picture and blended. It costs least, and softens textures.
    Fxaa,
    /// Each frame samples another point of its pixels, and is blended with those before it. It
    /// smooths shading too, and needs frames in a row or
    /// [`Renderer::render_still`](crate::Renderer::render_still).
    Taa,
    /// Four shaded points and sixteen samples of coverage in each pixel, at four times the cost of MSAA.
    Ssaa,
}

/// How many frames it takes TAA to visit all its sampling points.
pub(crate) const TAA_FRAMES: u32 = 16;

impl AntiAliasing {
    /// How many texels of the scene's images lie along a pixel.
    pub(crate) fn scale(self) -> u32 {
        if self == Self::Ssaa { 2 } else { 1 }
    }

    /// How many samples each of those texels has.
    pub(crate) fn samples(self) -> u32 {
        if matches!(self, Self::Msaa | Self::Ssaa) { 4 } else { 1 }
    }
}

/// Which lights cast shadows.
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

/// How blended surfaces are put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transparency {
    /// Whole objects are drawn from far to near.
    #[default]
    Sorted,
    /// Each pixel finds the order of its own, so surfaces may intersect. It takes two more passes.
    OrderIndependent,
}

/// A camera, and how its picture is made.
///
/// ```
/// # use ashlar::{Background, Bloom, Camera, View};
/// let mut view = View::new(Camera::look_at([3.0, 2.0, 5.0], [0.0; 3]));
/// view.background = Background::Transparent;
/// view.bloom = Some(Bloom::default());
/// ```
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
    /// A bit for each [layer](super::Node::layers) that it shows. What is in none of them casts no
    /// shadow and gives no light. By default it shows all.
    pub layers: u32,
    /// Planes `[a, b, c, d]` in the world. Surfaces are kept where `ax + by + cz + d` is at least 0 for each.
    pub clip_planes: [Option<[f64; 4]>; 6],
    /// The linear colour and opacity of the edges of triangles, over their shading.
    pub wireframe: Option<[f32; 4]>,
    /// What is shown in place of shading.
    pub debug_view: Option<DebugView>,
    /// Traces paths of light in place of rasterising surfaces. See [`Frame::update_for`](crate::Frame::update_for).
    pub path_tracing: Option<PathTracing>,
    /// A grid to judge size and place by.
    pub grid: Option<Grid>,
    /// The line around selected nodes.
    pub selection: SelectionStyle,
    /// Which lights cast shadows.
    pub shadows: Shadows,
    /// How many metres from the camera the shadows of directional lights reach. Without a limit,
    /// they reach as far as anything is visible.
    pub shadow_distance: Option<f64>,
    /// Whether nearby surfaces hide the light from all around.
    pub ambient_occlusion: bool,
    /// How many pixels a mesh with [levels of detail](crate::Mesh::levels_of_detail) may stray by.
    /// The default is 0.5, and 0 draws every triangle.
    pub lod_error: f32,
    /// Whether objects that are wholly behind large, simple ones are left out. It changes no pixel.
    pub occlusion_culling: bool,
    /// Haze that hides what is far away.
    pub fog: Option<Fog>,
    /// How blended surfaces are put together.
    pub transparency: Transparency,
    /// Whether the samples of [`AntiAliasing::Msaa`] smooth the edges of masks too.
    pub alpha_to_coverage: bool,
    /// Whether highlights that are smaller than a pixel are widened, so that they do not sparkle.
    pub specular_anti_aliasing: bool,
    /// Multiplies light. At 1, and with no curve, a radiance of 1 is white.
    pub exposure: f32,
    /// The curve that brings light into the display's range.
    pub tonemap: Tonemap,
    /// How edges are smoothed.
    pub anti_aliasing: AntiAliasing,
    /// A glow around bright things. It is off by default, as the next two are.
    pub bloom: Option<Bloom>,
    /// The blur of a lens.
    pub depth_of_field: Option<DepthOfField>,
    /// Adapts the picture's brightness to what is seen.
    pub auto_exposure: Option<AutoExposure>,
    /// The seconds since this view's last frame, which automatic exposure adapts by. The default is 1/60.
    pub frame_time: f32,
    /// Whether noise of under half a code hides the bands of a smooth gradient. The default is true.
    pub dither: bool,
    /// How bright the picture is on an HDR10 target.
    pub hdr_levels: HdrLevels,
}

impl View {
    /// The default settings, seen through `camera`.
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

    /// A view that shows all of `scene` in any picture that is no taller than it is wide.
    /// [`Camera::framing`] fits one shape exactly.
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
