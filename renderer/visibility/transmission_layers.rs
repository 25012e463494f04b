//! Sorts transmissive instances into layers for screen-space refraction. Each layer samples a copy of all that was
//! drawn before it.
//!
//! Instances that do not overlap on the screen share a layer, so most views need only one.

use std::ops::RangeInclusive;

use nalgebra::{Matrix4, Vector3};

use super::draw_list::back_then_front;
use super::frustum_culling::VisibleInstance;
use super::{DrawList, Faces};
use crate::gpu_scene::{GpuScene, MaterialFeatures};
use crate::math::Bounds;
use crate::scene::Camera;

/// Each layer costs a blurred copy of the scene's colour. Any further layers are merged into the farthest.
const MAX_LAYERS: usize = 3;
/// Overlap is judged on a grid of this many cells a side.
const GRID_CELLS: usize = 32;
/// This is the aspect ratio that the grid covers. What lies beyond is clamped to its outer cells.
const GRID_ASPECT: f64 = 2.0;

/// Three lists, which are drawn in this order and each from far to near.
#[derive(Default)]
pub(crate) struct TransmissionLayer {
    pub blended: DrawList,
    /// These are the back faces of thin-walled surfaces, which are seen through the front faces.
    pub back_faces: DrawList,
    pub front_faces: DrawList,
}

/// Fills `layers` from the translucent instances in `visible`, and leaves only the blended ones that are drawn after
/// the last layer.
pub(super) fn take_layers(
    layers: &mut Vec<TransmissionLayer>,
    visible: &mut Vec<VisibleInstance>,
    gpu_scene: &GpuScene,
    camera: &Camera,
) {
    let features = |visible: &VisibleInstance| {
        gpu_scene.materials.features(gpu_scene.instances.batches.get(visible.batch).0.material_key)
    };
    if !visible.iter().any(|visible| features(visible).transmission) {
        return layers.clear();
    }
    let bounds = |visible: &VisibleInstance| gpu_scene.instances.bvh.bounds(visible.instance);
    // A transmissive instance is biased towards the camera, so that a container is drawn after its contents.
    for transmissive in visible.iter_mut().filter(|visible| features(visible).transmission) {
        transmissive.depth -= 0.25 * bounds(transmissive).size().into_iter().fold(f64::MAX, f64::min) as f32;
    }
    visible.sort_unstable_by(VisibleInstance::far_to_near);

    let (clip_from_offset, mut grid) = (camera.clip_from_offset(GRID_ASPECT), OverlapGrid::default());
    let stack = |visible: &VisibleInstance| {
        grid.stack(cells_of(&bounds(visible), &clip_from_offset, camera), features(visible).transmission)
    };
    let heights: Vec<usize> = visible.iter().map(stack).collect();
    let highest = heights.iter().copied().max().unwrap_or(0);
    layers.resize_with(highest.min(MAX_LAYERS), TransmissionLayer::default);
    let merged = highest - layers.len();

    // A transmissive instance is one layer before the blended instances of the same height.
    let in_layer = |number: usize, is_transmissive: bool| {
        let is_in = move |height: usize| height.saturating_sub(merged + usize::from(is_transmissive)) == number;
        let members = visible
            .iter()
            .zip(&heights)
            .filter(move |&(visible, &height)| features(visible).transmission == is_transmissive && is_in(height));
        members.map(|(visible, _)| *visible)
    };
    let is_thin_wall = |features: &MaterialFeatures| features.double_sided && !features.volume;
    for (number, layer) in layers.iter_mut().enumerate() {
        layer.blended.fill_in_order(gpu_scene, in_layer(number, false), back_then_front);
        let walls = in_layer(number, true).filter(|visible| is_thin_wall(features(visible)));
        layer.back_faces.fill_in_order(gpu_scene, walls, |_| &[Faces::Back]);
        let faces =
            |features: &MaterialFeatures| if is_thin_wall(features) { &[Faces::Front][..] } else { &[Faces::Both] };
        layer.front_faces.fill_in_order(gpu_scene, in_layer(number, true), faces);
    }
    *visible = in_layer(layers.len(), false).collect();
}

/// The depth complexity of transmissive instances in each cell of the screen.
#[derive(Default)]
struct OverlapGrid([[usize; GRID_CELLS]; GRID_CELLS]);

impl OverlapGrid {
    /// Puts an instance in front of the earlier ones. Returns its height: the count of transmissive layers up to and
    /// including it.
    fn stack(&mut self, [columns, rows]: [RangeInclusive<usize>; 2], is_transmissive: bool) -> usize {
        let below = self.0[rows.clone()].iter().flat_map(|row| &row[columns.clone()]).max();
        let height = below.unwrap_or(&0) + usize::from(is_transmissive);
        self.0[rows].iter_mut().for_each(|row| row[columns.clone()].fill(height));
        height
    }
}

/// Returns the columns and rows that an AABB may cover.
fn cells_of(bounds: &Bounds, clip_from_offset: &Matrix4<f64>, camera: &Camera) -> [RangeInclusive<usize>; 2] {
    let corner = |index: usize| {
        Vector3::from_fn(|axis, _| [bounds.min, bounds.max][index >> axis & 1][axis] - camera.position[axis])
    };
    let corners: [_; 8] = std::array::from_fn(|index| clip_from_offset * corner(index).push(1.0));
    if corners.iter().any(|clip| clip.w <= 0.0) {
        return [0..=GRID_CELLS - 1, 0..=GRID_CELLS - 1];
    }
    [0, 1].map(|axis| {
        let cells =
            corners.map(|clip| (((0.5 + 0.5 * clip[axis] / clip.w) * GRID_CELLS as f64) as usize).min(GRID_CELLS - 1));
        cells.into_iter().fold(GRID_CELLS, usize::min)..=cells.into_iter().fold(0, usize::max)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_overlapping_transmissive_instances_stack() {
        let (camera, mut grid) = (Camera::look_at([0.0, 0.0, 10.0], [0.0; 3]), OverlapGrid::default());
        let mut stack = |x: f64, z: f64, is_transmissive| {
            let bounds = Bounds { min: [x - 0.5, -0.5, z - 0.5], max: [x + 0.5, 0.5, z + 0.5] };
            grid.stack(cells_of(&bounds, &camera.clip_from_offset(GRID_ASPECT), &camera), is_transmissive)
        };
        assert_eq!([stack(-2.0, 0.0, true), stack(2.0, 0.0, false), stack(2.0, 1.0, true)], [1, 0, 1]);
        assert_eq!([stack(-2.0, 1.0, false), stack(-2.0, 2.0, true), stack(0.0, 10.0, true)], [1, 2, 3]);
    }
}
