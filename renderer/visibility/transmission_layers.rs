//! Sorts glass into layers, each of which shows a picture of all that was drawn before it.
//!
//! Objects that do not overlap on the screen share a layer, so most views need only one.

use std::ops::RangeInclusive;

use nalgebra::{Matrix4, Vector3};

use super::draw_list::inside_first;
use super::frustum_culling::VisibleInstance;
use super::{DrawList, Faces};
use crate::gpu_scene::{GpuScene, MaterialFeatures};
use crate::math::Bounds;
use crate::scene::Camera;

/// Each layer costs a blurred copy of the picture. Glass that is further back shares the first.
const MAX_LAYERS: usize = 3;
/// Overlap is judged on a grid of this many cells a side.
const CELLS: usize = 32;
/// The shape of picture that the grid covers. Its outer cells take in what lies beyond.
const GRID_ASPECT: f64 = 2.0;

/// Three lists, which are drawn in this order and each from far to near.
#[derive(Default)]
pub(crate) struct TransmissionLayer {
    pub blended: DrawList,
    /// The far sides of thin walls, which are seen through the near ones.
    pub backs: DrawList,
    pub fronts: DrawList,
}

/// Fills `layers` from the see-through objects in `visible`, and leaves only the blended ones that
/// come after the last layer.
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
    // A vessel counts as a little nearer than its middle, so that it comes after what it holds.
    for glass in visible.iter_mut().filter(|visible| features(visible).transmission) {
        glass.depth -= 0.25 * bounds(glass).size().into_iter().fold(f64::MAX, f64::min) as f32;
    }
    visible.sort_unstable_by(VisibleInstance::far_to_near);

    let (clip_from_offset, mut grid) = (camera.clip_from_offset(GRID_ASPECT), Grid::default());
    let stack = |visible: &VisibleInstance| {
        grid.stack(cells_of(&bounds(visible), &clip_from_offset, camera), features(visible).transmission)
    };
    let heights: Vec<usize> = visible.iter().map(stack).collect();
    let highest = heights.iter().copied().max().unwrap_or(0);
    layers.resize_with(highest.min(MAX_LAYERS), TransmissionLayer::default);
    let merged = highest - layers.len();

    // Glass is in the layer before that of the blended objects at its height.
    let in_layer = |number: usize, is_glass: bool| {
        let is_in = move |height: usize| height.saturating_sub(merged + usize::from(is_glass)) == number;
        let members = visible
            .iter()
            .zip(&heights)
            .filter(move |&(visible, &height)| features(visible).transmission == is_glass && is_in(height));
        members.map(|(visible, _)| *visible)
    };
    let is_thin_wall = |features: &MaterialFeatures| features.double_sided && !features.volume;
    for (number, layer) in layers.iter_mut().enumerate() {
        layer.blended.fill_in_order(gpu_scene, in_layer(number, false), inside_first);
        let walls = in_layer(number, true).filter(|visible| is_thin_wall(features(visible)));
        layer.backs.fill_in_order(gpu_scene, walls, |_| &[Faces::Back]);
        let near_sides =
            |features: &MaterialFeatures| if is_thin_wall(features) { &[Faces::Front][..] } else { &[Faces::Both] };
        layer.fronts.fill_in_order(gpu_scene, in_layer(number, true), near_sides);
    }
    *visible = in_layer(layers.len(), false).collect();
}

/// How many pieces of glass lie behind each other in each part of the picture.
#[derive(Default)]
struct Grid([[usize; CELLS]; CELLS]);

impl Grid {
    /// Puts an object in front of the earlier ones, and returns its height.
    fn stack(&mut self, [columns, rows]: [RangeInclusive<usize>; 2], is_glass: bool) -> usize {
        let below = self.0[rows.clone()].iter().flat_map(|row| &row[columns.clone()]).max();
        let height = below.unwrap_or(&0) + usize::from(is_glass);
        self.0[rows].iter_mut().for_each(|row| row[columns.clone()].fill(height));
        height
    }
}

/// The columns and rows that a box may touch.
fn cells_of(bounds: &Bounds, clip_from_offset: &Matrix4<f64>, camera: &Camera) -> [RangeInclusive<usize>; 2] {
    let corner = |index: usize| {
        Vector3::from_fn(|axis, _| [bounds.min, bounds.max][index >> axis & 1][axis] - camera.position[axis])
    };
    let corners: [_; 8] = std::array::from_fn(|index| clip_from_offset * corner(index).push(1.0));
    if corners.iter().any(|clip| clip.w <= 0.0) {
        return [0..=CELLS - 1, 0..=CELLS - 1];
    }
    [0, 1].map(|axis| {
        let cells = corners.map(|clip| (((0.5 + 0.5 * clip[axis] / clip.w) * CELLS as f64) as usize).min(CELLS - 1));
        cells.into_iter().fold(CELLS, usize::min)..=cells.into_iter().fold(0, usize::max)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_glass_that_overlaps_piles_up() {
        let (camera, mut grid) = (Camera::look_at([0.0, 0.0, 10.0], [0.0; 3]), Grid::default());
        let mut stack = |x: f64, z: f64, is_glass| {
            let bounds = Bounds { min: [x - 0.5, -0.5, z - 0.5], max: [x + 0.5, 0.5, z + 0.5] };
            grid.stack(cells_of(&bounds, &camera.clip_from_offset(GRID_ASPECT), &camera), is_glass)
        };
        assert_eq!([stack(-2.0, 0.0, true), stack(2.0, 0.0, false), stack(2.0, 1.0, true)], [1, 0, 1]);
        assert_eq!([stack(-2.0, 1.0, false), stack(-2.0, 2.0, true), stack(0.0, 10.0, true)], [1, 2, 3]);
    }
}
