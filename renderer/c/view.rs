//! Cameras and views.

use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, choice, give};
use super::objects::{AshlarItem, AshlarObject, item};
use super::scene::with_scene;
use crate::{AntiAliasing, Background, Bloom, Camera, Grid, Projection, Shadows, Tonemap, View};

/// It looks along its own -Z, with +Y at the top of the picture.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AshlarCamera {
    pub position: [f64; 3],
    /// A quaternion as x, y, z, w.
    pub rotation: [f64; 4],
    /// The vertical field of view in radians, or 0 for an orthographic camera.
    pub fov: f64,
    /// The height of an orthographic view, in metres.
    pub height: f64,
    pub near_plane: f64,
    /// The far plane of an orthographic camera. A perspective one reaches to infinity.
    pub far_plane: f64,
}

impl From<Camera> for AshlarCamera {
    fn from(Camera { position, rotation, projection }: Camera) -> Self {
        let (fov, height, near_plane, far_plane) = match projection {
            Projection::Perspective { fov, near } => (fov, 0.0, near, 0.0),
            Projection::OffCenter { bottom, top, near, .. } => (top.atan() - bottom.atan(), 0.0, near, 0.0),
            Projection::Orthographic { height, near, far } => (0.0, height, near, far),
        };
        Self { position, rotation, fov, height, near_plane, far_plane }
    }
}

impl From<AshlarCamera> for Camera {
    fn from(AshlarCamera { position, rotation, fov, height, near_plane: near, far_plane: far }: AshlarCamera) -> Self {
        let projection = if fov == 0.0 {
            Projection::Orthographic { height, near, far }
        } else {
            Projection::Perspective { fov, near }
        };
        Self { position, rotation, projection }
    }
}

/// A camera at a point that looks at another, with the default perspective.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_camera_look_at(x: f64, y: f64, z: f64, at_x: f64, at_y: f64, at_z: f64) -> AshlarCamera {
    Camera::look_at([x, y, z], [at_x, at_y, at_z]).into()
}

/// A camera that shows the whole scene in a picture that is `aspect` times as wide as it is high.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_camera_framing(
    scene: AshlarObject,
    aspect: f64,
    camera: Option<&mut MaybeUninit<AshlarCamera>>,
) -> AshlarStatus {
    give(camera, || with_scene(scene, |scene| Ok(Camera::framing(&scene.bounds(), aspect).into())))
}

/// The camera that a node of a loaded file holds, where it is now.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_camera_of_node(
    scene: AshlarObject,
    node: AshlarItem,
    camera: Option<&mut MaybeUninit<AshlarCamera>>,
) -> AshlarStatus {
    give(camera, || with_scene(scene, |scene| Ok(scene.camera(item(node)?)?.into())))
}

/// The matrix from the world to Vulkan's clip space with reversed depth, column by column.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_camera_matrix(
    camera: AshlarCamera,
    aspect: f64,
    matrix: Option<&mut MaybeUninit<AshlarMatrix>>,
) -> AshlarStatus {
    give(matrix, || Ok(AshlarMatrix { columns: Camera::from(camera).matrix(aspect) }))
}

#[repr(C)]
pub struct AshlarMatrix {
    pub columns: [[f64; 4]; 4],
}

pub const ASHLAR_BACKGROUND_ENVIRONMENT: u32 = 0;
pub const ASHLAR_BACKGROUND_TRANSPARENT: u32 = 1;
pub const ASHLAR_BACKGROUND_COLOR: u32 = 2;

pub const ASHLAR_TONEMAP_NEUTRAL: u32 = 0;
pub const ASHLAR_TONEMAP_ACES: u32 = 1;
pub const ASHLAR_TONEMAP_AGX: u32 = 2;
pub const ASHLAR_TONEMAP_REINHARD: u32 = 3;
pub const ASHLAR_TONEMAP_NONE: u32 = 4;

pub const ASHLAR_AA_MSAA: u32 = 0;
pub const ASHLAR_AA_NONE: u32 = 1;
pub const ASHLAR_AA_FXAA: u32 = 2;
pub const ASHLAR_AA_TAA: u32 = 3;
pub const ASHLAR_AA_SSAA: u32 = 4;

pub const ASHLAR_SHADOWS_ON: u32 = 0;
pub const ASHLAR_SHADOWS_OFF: u32 = 1;
pub const ASHLAR_SHADOWS_ALL: u32 = 2;

/// A camera, and how its picture is made. Start from `ashlar_view_default`.
#[repr(C)]
pub struct AshlarView {
    pub camera: AshlarCamera,
    /// Caches and history are kept under this number, so give each view of a frame its own.
    pub id: u32,
    /// The left, top, width and height of its part of the target. With no width, it has the whole.
    pub viewport: [u32; 4],
    /// The layer mask: a bit for each layer that it shows.
    pub layers: u32,
    /// One of `ASHLAR_BACKGROUND_*`.
    pub background: u32,
    pub background_color: [f32; 3],
    pub exposure: f32,
    /// One of `ASHLAR_TONEMAP_*`.
    pub tonemap: u32,
    /// One of `ASHLAR_AA_*`.
    pub anti_aliasing: u32,
    /// One of `ASHLAR_SHADOWS_*`.
    pub shadows: u32,
    pub ambient_occlusion: bool,
    pub bloom: bool,
    pub grid: bool,
    /// Whether it is blended over what the target holds, and tested against the host's depth.
    pub over: bool,
    /// Whether the frame also finds what is at `pick_pixel` of the viewport, for `ashlar_collect_pick`.
    pub pick: bool,
    pub pick_pixel: [u32; 2],
}

/// The default settings, seen through `camera`.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_view_default(camera: AshlarCamera) -> AshlarView {
    // The pattern has no `..`, so a new setting does not compile until it is decided how C reaches it.
    let View {
        id,
        layers,
        exposure,
        ambient_occlusion,
        bloom,
        grid,
        // `AshlarView` has these in another form.
        camera: _,
        background: _,
        tonemap: _,
        anti_aliasing: _,
        shadows: _,
        // These keep their defaults in C. `AshlarView` can never grow, so each would need a function of its own.
        clip_planes: _,
        wireframe: _,
        debug_view: _,
        path_tracing: _,
        selection: _,
        shadow_distance: _,
        lod_error: _,
        occlusion_culling: _,
        fog: _,
        transparency: _,
        alpha_to_coverage: _,
        specular_anti_aliasing: _,
        depth_of_field: _,
        auto_exposure: _,
        frame_time: _,
        dither: _,
        hdr_levels: _,
    } = View::default();
    AshlarView {
        camera,
        id,
        viewport: [0; 4],
        layers,
        background: ASHLAR_BACKGROUND_ENVIRONMENT,
        background_color: [0.0; 3],
        exposure,
        tonemap: ASHLAR_TONEMAP_NEUTRAL,
        anti_aliasing: ASHLAR_AA_MSAA,
        shadows: ASHLAR_SHADOWS_ON,
        ambient_occlusion,
        bloom: bloom.is_some(),
        grid: grid.is_some(),
        over: false,
        pick: false,
        pick_pixel: [0; 2],
    }
}

impl AshlarView {
    pub(super) fn settings(&self) -> Outcome<View> {
        Ok(View {
            id: self.id,
            layers: self.layers,
            background: choice!(self.background, "the background", Background {
                ASHLAR_BACKGROUND_ENVIRONMENT => Environment,
                ASHLAR_BACKGROUND_TRANSPARENT => Transparent,
                ASHLAR_BACKGROUND_COLOR => Color(self.background_color),
            })?,
            exposure: self.exposure,
            tonemap: choice!(self.tonemap, "the tone curve", Tonemap {
                ASHLAR_TONEMAP_NEUTRAL => Neutral,
                ASHLAR_TONEMAP_ACES => Aces,
                ASHLAR_TONEMAP_AGX => Agx,
                ASHLAR_TONEMAP_REINHARD => Reinhard,
                ASHLAR_TONEMAP_NONE => None,
            })?,
            anti_aliasing: choice!(self.anti_aliasing, "anti-aliasing", AntiAliasing {
                ASHLAR_AA_MSAA => Msaa,
                ASHLAR_AA_NONE => None,
                ASHLAR_AA_FXAA => Fxaa,
                ASHLAR_AA_TAA => Taa,
                ASHLAR_AA_SSAA => Ssaa,
            })?,
            shadows: choice!(self.shadows, "shadows", Shadows {
                ASHLAR_SHADOWS_ON => On,
                ASHLAR_SHADOWS_OFF => Off,
                ASHLAR_SHADOWS_ALL => All,
            })?,
            ambient_occlusion: self.ambient_occlusion,
            bloom: self.bloom.then(Bloom::default),
            grid: self.grid.then(Grid::default),
            ..View::new(self.camera.into())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_view_is_the_librarys() {
        let view = ashlar_view_default(Camera::default().into()).settings();
        assert_eq!(view.ok(), Some(View::default()));
    }
}
