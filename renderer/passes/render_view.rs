//! A view at one resolution, with the matrices, jitter and uniforms that passes need.

use nalgebra::{Matrix4, Vector3};

use crate::gpu::Result;
use crate::gpu_scene::{GpuScene, split_position};
use crate::graph::Graph;
use crate::math::{Frustum, Lens};
use crate::scene::{AntiAliasing, Material, View};
use crate::shaders::{FrameBindings, ViewUniforms};

pub(crate) struct RenderView {
    pub view: View,
    /// This is the size of the scene's targets, which SSAA makes larger than the output.
    pub size: [u32; 2],
    pub eye: Vector3<f64>,
    pub frustum: Frustum,
    /// Each pixel is sampled this many pixels from its centre. The frustum does not follow that.
    pub jitter: [f64; 2],
    /// This is the view of the last frame, unless there has been a cut or a resize.
    pub previous: Option<View>,
    /// If this is set, passes declare the pipelines that motion would need, though nothing has moved.
    pub is_warm_up: bool,
    clip_from_offset: Matrix4<f64>,
}

impl RenderView {
    /// Returns a view with no jitter and no history.
    pub fn new(view: &View, size: [u32; 2]) -> Self {
        let size = size.map(|side| side.saturating_mul(view.anti_aliasing.scale()));
        let clip_from_offset = view.camera.clip_from_offset(f64::from(size[0]) / f64::from(size[1]));
        let eye = view.camera.position.into();
        let frustum = Frustum::new(&clip_from_offset, eye);
        Self { view: *view, size, eye, frustum, jitter: [0.0; 2], previous: None, is_warm_up: false, clip_from_offset }
    }

    /// Adds the previous frame's view and the TAA jitter.
    pub fn with_history(self, previous: Option<View>, jitter: [f64; 2], is_warm_up: bool) -> Self {
        let [x, y] = [0, 1].map(|axis| -2.0 * jitter[axis] / f64::from(self.size[axis]));
        let clip_from_offset = self.clip_from_offset.append_translation(&Vector3::new(x, y, 0.0));
        Self { previous, jitter, is_warm_up, clip_from_offset, ..self }
    }

    /// Returns the view for a smaller target, whose texels are centred on every `stride`-th pixel from the first.
    pub fn strided(&self, stride: u32) -> Self {
        let texels = self.size.map(|side| f64::from(side.div_ceil(stride)));
        let scale = [0, 1].map(|axis| f64::from(self.size[axis]) / (f64::from(stride) * texels[axis]));
        let [x, y] = [0, 1].map(|axis| scale[axis] - 1.0 + (1.0 - f64::from(stride).recip()) / texels[axis]);
        let scaled = self.clip_from_offset.append_nonuniform_scaling(&Vector3::new(scale[0], scale[1], 1.0));
        Self {
            frustum: self.frustum.clone(),
            clip_from_offset: scaled.append_translation(&Vector3::new(x, y, 0.0)),
            ..*self
        }
    }

    pub fn uses_taa(&self) -> bool {
        self.view.anti_aliasing == AntiAliasing::Taa
    }

    /// Returns the last frame's unjittered projection, for offsets from this frame's eye.
    pub fn previous_clip_from_offset(&self) -> Matrix4<f64> {
        let camera = self.previous.map_or(self.view.camera, |previous| previous.camera);
        camera.clip_from_offset(self.aspect()).prepend_translation(&(self.eye - Vector3::from(camera.position)))
    }

    /// Returns the reprojection of what stands still, between the unjittered clip spaces of the two frames.
    pub fn previous_clip_from_clip(&self) -> Matrix4<f64> {
        let offset_from_clip = self.view.camera.clip_from_offset(self.aspect()).try_inverse();
        self.previous_clip_from_offset() * offset_from_clip.unwrap_or_else(Matrix4::zeros)
    }

    /// Returns the distance along the view's axis of a value in the reverse-Z depth buffer.
    pub fn linear_depth(lens: &Lens, stored: f32) -> f64 {
        if lens.is_perspective {
            lens.near / f64::from(stored)
        } else {
            lens.far + (lens.near - lens.far) * f64::from(stored)
        }
    }

    fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }

    /// Returns a view of just one of its pixels, for picking.
    pub fn cropped_to(&self, pixel: [u32; 2]) -> Self {
        let [width, height] = self.size.map(f64::from);
        let [x, y] = [0, 1].map(|axis| 1.0 - (2.0 * f64::from(pixel[axis]) + 1.0) / f64::from(self.size[axis]));
        let centered = self.clip_from_offset.append_translation(&Vector3::new(x, y, 0.0));
        let zoomed = |share: f64| centered.append_nonuniform_scaling(&Vector3::new(width * share, height * share, 1.0));
        // A wide line or point reaches this far beyond its own bounds.
        let frustum = Frustum::new(&zoomed(1.0 / f64::from(Material::MAX_WIDTH)), self.eye);
        Self { size: [1; 2], frustum, clip_from_offset: zoomed(1.0), ..*self }
    }

    /// Unprojects a position in pixels and a linear depth to an offset from the eye.
    pub fn offset(&self, pixel: [f64; 2], depth: f64) -> Vector3<f64> {
        let place = [0, 1].map(|axis| (pixel[axis] + self.jitter[axis]) / f64::from(self.size[axis]));
        let point = self.lens().point(place, depth);
        self.view.camera.orientation() * Vector3::new(point.x, -point.y, -point.z)
    }

    pub fn is_clipped(&self) -> bool {
        self.view.clip_planes.iter().any(Option::is_some)
    }

    pub fn lens(&self) -> Lens {
        Lens::new(&self.view.camera.projection, self.aspect())
    }

    /// Returns the view ray through a position in pixels. It is not normalised, so it is linear in the position.
    pub fn ray(&self, pixel: [f64; 2]) -> Vector3<f64> {
        let camera = &self.view.camera;
        if camera.projection.is_orthographic() {
            return camera.forward().into();
        }
        let [width, height] = self.size.map(f64::from);
        let clip = camera.projection.clip_from_view(width / height);
        let [x, y] =
            [2.0 * (pixel[0] + self.jitter[0]) / width - 1.0, 2.0 * (pixel[1] + self.jitter[1]) / height - 1.0];
        camera.orientation() * Vector3::new((x + clip.m13) / clip.m11, (y + clip.m23) / clip.m22, -1.0)
    }

    pub fn bindings(&self, graph: &mut Graph, gpu_scene: &GpuScene) -> Result<FrameBindings> {
        let (eye_high, eye_low) = split_position(self.eye);
        let largest_point = graph.device().capabilities.max_point_size;
        let view = graph.constants(&[ViewUniforms {
            clip_from_offset: self.clip_from_offset.cast().into(),
            eye_high,
            exposure: self.view.exposure,
            eye_low,
            perspective: (!self.view.camera.projection.is_orthographic()).into(),
            forward: self.view.camera.forward().map(|value| value as f32),
            largest_point,
            clip_planes: self.view.clip_planes.map(|plane| {
                let [a, b, c, d] = plane.unwrap_or([0.0, 0.0, 0.0, 1.0]);
                let normal = Vector3::new(a, b, c);
                (normal.push(d + normal.dot(&self.eye)) / normal.amax().max(f64::from(plane.is_none()))).cast().into()
            }),
            size: self.size.map(|side| side as f32),
            texels_per_pixel: self.view.anti_aliasing.scale() as f32,
        }])?;
        Ok(FrameBindings {
            view,
            instances: gpu_scene.instances.import(graph),
            materials: gpu_scene.materials.import(graph),
        })
    }
}
