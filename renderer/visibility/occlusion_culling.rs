//! Software occlusion culling: removing the instances that are wholly behind large, simple occluders.
//!
//! Each occluder's silhouette is rasterised into a coarse depth buffer on the CPU. The rasterisation is
//! inner-conservative: a cell counts only if its centre is inside and no silhouette edge comes near it, and it gets
//! the occluder's farthest depth. So nothing visible is culled, and no earlier frame is used.

use std::ops::Range;

use nalgebra::{Vector2, Vector3};

use super::cull_view::CullView;
use super::frustum_culling::{VisibleGroup, VisibleInstance};
use crate::geometry::Topology;
use crate::gpu_scene::GpuScene;
use crate::math::Bounds;

/// Below this count, drawing everything is faster than occlusion culling.
const MIN_INSTANCES: usize = 64;
const MAX_OCCLUDERS: usize = 96;
/// An occluder's projected radius is at least this fraction of the viewport's height.
pub(super) const MIN_OCCLUDER_RADIUS: f64 = 0.03;
/// If occluders cover a smaller fraction of the cells, testing would cull too little to pay.
const MIN_COVERAGE: f64 = 0.1;
const MAX_CELLS: u32 = 192;
const MIN_CELL_PIXELS: u32 = 2;
/// This margin, in pixels, covers the device's vertex snapping, and TAA's jitter at the viewport's edge.
const MARGIN: f64 = 1.0;
/// A cell is not covered if a silhouette edge comes within this distance of it, in cells.
const CLEARANCE: f64 = 0.1;

/// The coarse depth buffer. It is kept between frames for its allocations.
#[derive(Default)]
pub(super) struct OcclusionBuffer {
    size: [usize; 2],
    cell_pixels: f64,
    /// Whatever is farther than a cell's depth is occluded there.
    depths: Vec<f32>,
    /// For the current occluder, each cell has its change of winding number, and whether an edge is near.
    crossings: Vec<(i16, bool)>,
    candidates: Vec<(f64, VisibleInstance)>,
    points: Vec<Vector3<f64>>,
}

impl OcclusionBuffer {
    /// Removes what is occluded from `visible` and `groups`, for a viewport of `size`.
    pub fn cull(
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
            self.rasterize_occluder(self.candidates[candidate].1, gpu_scene, cull_view);
        }
        let covered = self.depths.iter().filter(|depth| depth.is_finite()).count();
        if covered as f64 >= MIN_COVERAGE * self.depths.len() as f64 {
            let is_hidden = |visible: &VisibleInstance| {
                self.is_occluded(&gpu_scene.instances.bvh.bounds(visible.instance), cull_view)
            };
            let has_cpu_transform = |visible: &VisibleInstance| gpu_scene.instances.world(visible.instance).is_some();
            visible.retain(|visible| {
                !(is_hidden(visible) && is_occludable(gpu_scene, visible.batch) && has_cpu_transform(visible))
            });
            groups.retain(|group| !self.is_occluded(&gpu_scene.instances.bvh.leaf(group.leaf).bounds, cull_view));
        }
    }

    fn choose_occluders(&mut self, visible: &[VisibleInstance], gpu_scene: &GpuScene, cull_view: &CullView) {
        let min = MIN_OCCLUDER_RADIUS * cull_view.lens.size().y;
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
            .extend(visible.iter().map(|it| (screen_radius(it), *it)).filter(|it| it.0 >= min && is_solid(&it.1)));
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

    fn rasterize_occluder(&mut self, visible: VisibleInstance, gpu_scene: &GpuScene, cull_view: &CullView) {
        let batch = gpu_scene.instances.batches.get(visible.batch).0;
        let occluder = gpu_scene.meshes.get(batch.mesh).and_then(|mesh| mesh.occluder.as_ref());
        let Some((occluder, world)) = occluder.zip(gpu_scene.instances.world(visible.instance)) else { return };
        let (model_view, lens) = (cull_view.to_view_space(&world), &cull_view.lens);
        // The device works in single precision, so a point this near to a clipping plane may be beyond it.
        let rounding = 1e-5 * (f64::from(visible.radius) + model_view.translation.norm());
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        points.extend(occluder.positions.iter().map(|&position| {
            let point = model_view.apply(Vector3::from(position).cast());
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
        let mut screen_bounds = [Vector2::repeat(f64::INFINITY), Vector2::repeat(f64::NEG_INFINITY)];
        let farthest = occluder.silhouette(&points, if shows_back { -front } else { front }, |[from, to]| {
            screen_bounds = [screen_bounds[0].inf(&from.xy()), screen_bounds[1].sup(&from.xy())];
            self.add_edge(from.xy(), to.xy());
        });
        self.points = points;
        let depth_range = if lens.is_perspective { 0.0 } else { lens.far - lens.near };
        self.fill(screen_bounds, (farthest + rounding + 1e-5 * depth_range) as f32);
    }

    /// Returns the cells along `axis` from `min` to `max`.
    fn span(&self, axis: usize, min: f64, max: f64) -> Range<usize> {
        min as usize..((max + 1.0) as usize).min(self.size[axis])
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

    /// Fills the cells inside the silhouette by the nonzero winding rule, and clears `crossings`.
    fn fill(&mut self, [min, max]: [Vector2<f64>; 2], depth: f32) {
        // A silhouette to the left of the grid has its crossings in the first column.
        let columns = self.span(0, min.x - CLEARANCE, (max.x + CLEARANCE).max(0.0));
        for row in self.span(1, min.y - CLEARANCE, max.y + CLEARANCE) {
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

    fn is_occluded(&self, bounds: &Bounds, cull_view: &CullView) -> bool {
        let [min, max] = cull_view.view_space_aabb(bounds);
        if min.z <= cull_view.lens.near {
            return false;
        }
        let [top_left, bottom_right] = [min, max].map(|it| [min.z, max.z].map(|z| cull_view.pixel(it.xy(), z)));
        let from = self.in_cells(top_left[0].inf(&top_left[1]).add_scalar(-MARGIN));
        let to = self.in_cells(bottom_right[0].sup(&bottom_right[1]).add_scalar(MARGIN));
        let (columns, nearest) = (self.span(0, from.x, to.x), (min.z - 1e-5 * max.z.abs()) as f32);
        let is_behind = |row: usize| columns.clone().all(|column| self.depths[row * self.size[0] + column] < nearest);
        self.span(1, from.y, to.y).all(is_behind)
    }
}

/// Whether occlusion culling may remove a batch's instances. Wide lines, outlines and deformed meshes can exceed
/// their bounds. TAA needs a pose's previous frame, and each transmissive instance affects the layers of the others.
pub(super) fn is_occludable(gpu_scene: &GpuScene, batch: u32) -> bool {
    let batch = gpu_scene.instances.batches.get(batch).0;
    let features = gpu_scene.materials.features(batch.material_key);
    !(features.outlined || features.transmission || crate::gpu_scene::meshes::is_deformable(batch.mesh))
        && gpu_scene.meshes.get(batch.mesh).is_some_and(|mesh| mesh.topology == Topology::Triangles)
}
