//! Occlusion culling: dropping the objects that are wholly behind large, simple ones.
//!
//! Each occluder's outline is filled into a coarse grid. A cell counts only if its middle is inside
//! and no edge of the outline comes near it, and it gets the occluder's greatest depth. So every
//! doubt is settled for drawing, and nothing is taken from an earlier frame.

use std::ops::Range;

use nalgebra::{Vector2, Vector3};

use super::cull_view::CullView;
use super::frustum_culling::{VisibleGroup, VisibleInstance};
use crate::geometry::Topology;
use crate::gpu_scene::GpuScene;
use crate::math::Bounds;

/// Fewer objects are drawn sooner than they are tested.
const MIN_INSTANCES: usize = 64;
const MAX_OCCLUDERS: usize = 96;
/// An occluder's radius is at least this share of the picture's height.
pub(super) const MIN_OCCLUDER: f64 = 0.03;
/// With a smaller share of the cells covered, testing would find too little.
const MIN_COVER: f64 = 0.1;
const MAX_CELLS: u32 = 192;
const MIN_CELL_PIXELS: u32 = 2;
/// In pixels. It covers the device's rounding of vertices, and TAA's jitter at the picture's edge.
const MARGIN: f64 = 1.0;
/// In cells: how near to an outline is too near.
const CLEARANCE: f64 = 0.1;

/// Kept between frames for its allocations.
#[derive(Default)]
pub(super) struct OcclusionBuffer {
    size: [usize; 2],
    cell_pixels: f64,
    /// Whatever is beyond this in a cell is hidden.
    depths: Vec<f32>,
    /// For the occluder at hand: the change of winding number at each cell, and whether an edge is near.
    crossings: Vec<(i16, bool)>,
    candidates: Vec<(f64, VisibleInstance)>,
    points: Vec<Vector3<f64>>,
}

impl OcclusionBuffer {
    /// Removes the hidden objects from `visible` and the hidden `groups`, for a picture of `size`.
    pub fn remove_hidden(
        &mut self,
        visible: &mut Vec<VisibleInstance>,
        groups: &mut Vec<VisibleGroup>,
        gpu_scene: &GpuScene,
        cull_view: &CullView,
        size: [u32; 2],
    ) {
        if visible.len() + groups.len() < MIN_INSTANCES {
            return;
        }
        self.choose_occluders(visible, gpu_scene, cull_view);
        if self.candidates.is_empty() {
            return;
        }
        self.clear(size);
        for candidate in 0..self.candidates.len() {
            self.add(self.candidates[candidate].1, gpu_scene, cull_view);
        }
        let covered = self.depths.iter().filter(|depth| depth.is_finite()).count();
        if covered as f64 >= MIN_COVER * self.depths.len() as f64 {
            let is_hidden =
                |visible: &VisibleInstance| self.hides(&gpu_scene.instances.bvh.bounds(visible.instance), cull_view);
            let is_placed = |visible: &VisibleInstance| gpu_scene.instances.world(visible.instance).is_some();
            visible.retain(|visible| {
                !(is_hidden(visible) && may_be_dropped(gpu_scene, visible.batch) && is_placed(visible))
            });
            groups.retain(|group| !self.hides(&gpu_scene.instances.bvh.leaf(group.leaf).bounds, cull_view));
        }
    }

    fn choose_occluders(&mut self, visible: &[VisibleInstance], gpu_scene: &GpuScene, cull_view: &CullView) {
        let least = MIN_OCCLUDER * cull_view.lens.size().y;
        let screen_radius = |visible: &VisibleInstance| {
            f64::from(visible.radius) / cull_view.lens.spread(f64::from(visible.depth).max(1e-30))
        };
        let is_solid = |visible: &VisibleInstance| {
            let batch = gpu_scene.instances.batches.get(visible.batch).0;
            let features = gpu_scene.materials.features(batch.material_key);
            !(features.masked || features.is_translucent() || batch.billboard.is_some())
                && gpu_scene.meshes.get(batch.mesh).is_some_and(|mesh| mesh.occluder.is_some())
        };
        self.candidates.clear();
        self.candidates
            .extend(visible.iter().map(|it| (screen_radius(it), *it)).filter(|it| it.0 >= least && is_solid(&it.1)));
        if self.candidates.len() > MAX_OCCLUDERS {
            self.candidates.select_nth_unstable_by(MAX_OCCLUDERS, |a, b| b.0.total_cmp(&a.0));
            self.candidates.truncate(MAX_OCCLUDERS);
        }
    }

    fn clear(&mut self, size: [u32; 2]) {
        self.cell_pixels = size[0].max(size[1]).div_ceil(MAX_CELLS).max(MIN_CELL_PIXELS).into();
        self.size = size.map(|pixels| ((f64::from(pixels) + 2.0 * MARGIN) / self.cell_pixels).ceil() as usize);
        self.depths.clear();
        self.depths.resize(self.size[0] * self.size[1], f32::INFINITY);
        self.crossings.resize(self.depths.len(), (0, false));
    }

    fn in_cells(&self, pixel: Vector2<f64>) -> Vector2<f64> {
        pixel.add_scalar(MARGIN) / self.cell_pixels
    }

    fn add(&mut self, visible: VisibleInstance, gpu_scene: &GpuScene, cull_view: &CullView) {
        let batch = gpu_scene.instances.batches.get(visible.batch).0;
        let occluder = gpu_scene.meshes.get(batch.mesh).and_then(|mesh| mesh.occluder.as_ref());
        let Some((occluder, world)) = occluder.zip(gpu_scene.instances.world(visible.instance)) else { return };
        let (to_lens, lens) = (cull_view.carry(&world), &cull_view.lens);
        // The device works in single precision, so a point this near to a clipping plane may be beyond it.
        let rounding = 1e-5 * (f64::from(visible.radius) + to_lens.translation.norm());
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        points.extend(occluder.positions.iter().map(|&position| {
            let point = to_lens.apply(Vector3::from(position).cast());
            let is_drawn = point.z > lens.near + 1e3 * rounding && point.z < lens.far - rounding;
            if is_drawn {
                self.in_cells(cull_view.pixel(point.xy(), point.z)).push(point.z)
            } else {
                [f64::NAN; 3].into()
            }
        }));
        // With y down, a front face has a negative area.
        let front = if batch.mirrored { 1.0 } else { -1.0 };
        let shows_back = gpu_scene.materials.features(batch.material_key).double_sided
            && occluder.signed_area(&points) * front < -1.0;
        let mut reach = [Vector2::repeat(f64::INFINITY), Vector2::repeat(f64::NEG_INFINITY)];
        let farthest = occluder.silhouette(&points, if shows_back { -front } else { front }, |[from, to]| {
            reach = [reach[0].inf(&from.xy()), reach[1].sup(&from.xy())];
            self.add_edge(from.xy(), to.xy());
        });
        self.points = points;
        let depth_range = if lens.is_perspective { 0.0 } else { lens.far - lens.near };
        self.fill(reach, (farthest + rounding + 1e-5 * depth_range) as f32);
    }

    /// The cells along `axis` from `least` to `most`.
    fn span(&self, axis: usize, least: f64, most: f64) -> Range<usize> {
        least as usize..((most + 1.0) as usize).min(self.size[axis])
    }

    fn add_edge(&mut self, from: Vector2<f64>, to: Vector2<f64>) {
        let (top, bottom, winding) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let x_at = |y: f64| top.x + (bottom.x - top.x) * ((y - top.y) / (bottom.y - top.y)).clamp(0.0, 1.0);
        for row in self.span(1, top.y - CLEARANCE, bottom.y + CLEARANCE) {
            let (y, first) = (row as f64, row * self.size[0]);
            let [a, b] =
                if top.y < bottom.y { [y - CLEARANCE, y + 1.0 + CLEARANCE].map(x_at) } else { [top.x, bottom.x] };
            for column in self.span(0, a.min(b) - CLEARANCE, a.max(b) + CLEARANCE) {
                self.crossings[first + column].1 = true;
            }
            // The cell that it crosses is marked, so only those after it need the right winding.
            let column = x_at(y + 0.5) as usize;
            if (top.y..bottom.y).contains(&(y + 0.5)) && column < self.size[0] {
                self.crossings[first + column].0 += winding;
            }
        }
    }

    /// Covers the cells inside the edges, and forgets those.
    fn fill(&mut self, [least, most]: [Vector2<f64>; 2], depth: f32) {
        // An outline to the left of the grid has its crossings in the first column.
        let columns = self.span(0, least.x - CLEARANCE, (most.x + CLEARANCE).max(0.0));
        for row in self.span(1, least.y - CLEARANCE, most.y + CLEARANCE) {
            let mut winding = 0;
            for cell in columns.clone().map(|column| row * self.size[0] + column) {
                let (change, is_near_edge) = std::mem::take(&mut self.crossings[cell]);
                winding += change;
                if winding != 0 && !is_near_edge {
                    self.depths[cell] = self.depths[cell].min(depth);
                }
            }
        }
    }

    fn hides(&self, bounds: &Bounds, cull_view: &CullView) -> bool {
        let [least, most] = cull_view.box_around(bounds);
        if least.z <= cull_view.lens.near {
            return false;
        }
        let [top_left, bottom_right] = [least, most].map(|it| [least.z, most.z].map(|z| cull_view.pixel(it.xy(), z)));
        let from = self.in_cells(top_left[0].inf(&top_left[1]).add_scalar(-MARGIN));
        let to = self.in_cells(bottom_right[0].sup(&bottom_right[1]).add_scalar(MARGIN));
        let (columns, nearest) = (self.span(0, from.x, to.x), (least.z - 1e-5 * most.z.abs()) as f32);
        let is_behind = |row: usize| columns.clone().all(|column| self.depths[row * self.size[0] + column] < nearest);
        self.span(1, from.y, to.y).all(is_behind)
    }
}

/// Wide lines, outlines and what the device moves reach beyond their bounds. TAA needs a pose's
/// last frame, and each piece of glass has a say in the layers of the others.
pub(super) fn may_be_dropped(gpu_scene: &GpuScene, batch: u32) -> bool {
    let batch = gpu_scene.instances.batches.get(batch).0;
    let features = gpu_scene.materials.features(batch.material_key);
    !(features.outlined || features.transmission || crate::gpu_scene::meshes::is_deformable(batch.mesh))
        && gpu_scene.meshes.get(batch.mesh).is_some_and(|mesh| mesh.topology == Topology::Triangles)
}
