//! A camera and a viewport size, for projecting bounds and for LOD selection by screen-space error.

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::Entry;
use crate::math::{Affine, Bounds, Lens};
use crate::scene::Camera;

pub(super) struct CullView {
    pub lens: Lens,
    /// This rotates from world space to view space, where y points down and z forwards.
    view_rotation: Matrix3<f64>,
    eye: Vector3<f64>,
    pixels_per_unit: Vector2<f64>,
    /// This is the geometric error that a LOD may have. In a perspective it holds at a depth of 1.
    tolerance: f64,
}

impl CullView {
    /// `lod_error` is the screen-space error that a LOD may have, in pixels.
    pub fn new(camera: &Camera, size: [u32; 2], lod_error: f32) -> Self {
        let size = Vector2::from(size).cast::<f64>();
        let lens = Lens::new(&camera.projection, size.x / size.y);
        let flip = Matrix3::from_diagonal(&Vector3::new(1.0, -1.0, -1.0));
        let pixels_per_unit = size.component_div(&lens.size());
        // A perspective stretches what is in its corners by the secant of their angle.
        let corner = lens.top_left.abs().sup(&lens.bottom_right.abs());
        let stretch = if lens.is_perspective { corner.push(1.0).norm() } else { 1.0 };
        Self {
            lens,
            view_rotation: flip * camera.orientation().inverse().to_rotation_matrix().into_inner(),
            eye: camera.position.into(),
            pixels_per_unit,
            tolerance: f64::from(lod_error) / (pixels_per_unit.amax() * stretch),
        }
    }

    /// Returns the view-space depth of the centre of `bounds`.
    #[inline]
    pub fn depth(&self, bounds: &Bounds) -> f64 {
        (Vector3::from(bounds.center()) - self.eye).dot(&self.view_rotation.row(2).transpose())
    }

    /// Returns the minimum and maximum corner of the view-space AABB around `bounds`.
    #[inline]
    pub fn view_space_aabb(&self, bounds: &Bounds) -> [Vector3<f64>; 2] {
        let center = self.view_rotation * (Vector3::from(bounds.center()) - self.eye);
        let half = self.view_rotation.abs() * Vector3::from(bounds.size()) * 0.5;
        [center - half, center + half]
    }

    /// Returns the model-view transform for a `world` transform.
    pub fn to_view_space(&self, world: &Affine) -> Affine {
        Affine {
            linear: self.view_rotation * world.linear,
            translation: self.view_rotation * (world.translation - self.eye),
        }
    }

    /// Projects a view-space point beyond the near plane to pixels.
    #[inline]
    pub fn pixel(&self, xy: Vector2<f64>, depth: f64) -> Vector2<f64> {
        (xy / self.lens.spread(depth) - self.lens.top_left).component_mul(&self.pixels_per_unit)
    }

    /// Selects the coarsest LOD whose screen-space error is within the tolerance. LOD 0 is the full mesh.
    #[inline]
    pub fn lod(&self, gpu_scene: &GpuScene, entry: &Entry) -> u8 {
        if self.tolerance == 0.0 || !gpu_scene.meshes.any_has_lods {
            return 0;
        }
        let mesh = gpu_scene.meshes.get(gpu_scene.instances.batches.get(entry.batch).0.mesh);
        let Some(mesh) = mesh.filter(|mesh| !mesh.lods.is_empty()) else { return 0 };
        let Some(world) = gpu_scene.instances.world(entry.instance) else { return 0 };
        let nearest = self.view_space_aabb(&entry.bounds)[0].z;
        let allowed = self.tolerance * self.lens.spread(nearest) / world.greatest_stretch();
        mesh.lods.iter().take_while(|lod| f64::from(lod.error) <= allowed).count() as u8
    }
}
