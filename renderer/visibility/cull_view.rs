//! A camera at one size of picture, for judging how large things look.

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::gpu_scene::GpuScene;
use crate::gpu_scene::instances::bvh::Entry;
use crate::math::{Affine, Bounds, Lens};
use crate::scene::Camera;

pub(super) struct CullView {
    pub lens: Lens,
    /// From the world to the lens's axes.
    turn: Matrix3<f64>,
    eye: Vector3<f64>,
    pixels_per_unit: Vector2<f64>,
    /// How far a level of detail may stray; in a perspective, at a depth of 1.
    tolerance: f64,
}

impl CullView {
    /// A level of detail may stray by `lod_error` pixels.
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
            turn: flip * camera.orientation().inverse().to_rotation_matrix().into_inner(),
            eye: camera.position.into(),
            pixels_per_unit,
            tolerance: f64::from(lod_error) / (pixels_per_unit.amax() * stretch),
        }
    }

    /// The depth of the middle of `bounds`.
    #[inline]
    pub fn depth(&self, bounds: &Bounds) -> f64 {
        (Vector3::from(bounds.center()) - self.eye).dot(&self.turn.row(2).transpose())
    }

    /// The least and the greatest corner of a box around `bounds`, along the lens's axes.
    #[inline]
    pub fn box_around(&self, bounds: &Bounds) -> [Vector3<f64>; 2] {
        let center = self.turn * (Vector3::from(bounds.center()) - self.eye);
        let half = self.turn.abs() * Vector3::from(bounds.size()) * 0.5;
        [center - half, center + half]
    }

    /// Carries an object's transform on to the lens's axes.
    pub fn carry(&self, world: &Affine) -> Affine {
        Affine { linear: self.turn * world.linear, translation: self.turn * (world.translation - self.eye) }
    }

    /// The pixel at which a point beyond the near plane is seen.
    #[inline]
    pub fn pixel(&self, across: Vector2<f64>, depth: f64) -> Vector2<f64> {
        (across / self.lens.spread(depth) - self.lens.top_left).component_mul(&self.pixels_per_unit)
    }

    /// The coarsest level of an object's mesh that strays no more than is allowed. 0 is the whole mesh.
    #[inline]
    pub fn lod(&self, gpu_scene: &GpuScene, entry: &Entry) -> u8 {
        if self.tolerance == 0.0 || !gpu_scene.meshes.any_has_lods {
            return 0;
        }
        let mesh = gpu_scene.meshes.get(gpu_scene.instances.batches.get(entry.batch).0.mesh);
        let Some(mesh) = mesh.filter(|mesh| !mesh.lods.is_empty()) else { return 0 };
        let Some(world) = gpu_scene.instances.world(entry.instance) else { return 0 };
        let nearest = self.box_around(&entry.bounds)[0].z;
        let allowed = self.tolerance * self.lens.spread(nearest) / world.greatest_stretch();
        mesh.lods.iter().take_while(|lod| f64::from(lod.error) <= allowed).count() as u8
    }
}
