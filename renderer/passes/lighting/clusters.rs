//! Clustered forward shading: assigns point and spot lights to froxels, which are screen tiles cut into
//! depth slices (Olsson et al., "Clustered Deferred and Forward Shading", 2012).
//!
//! The cost follows the froxels that the lights cover. The CPU is therefore faster than a dispatch that
//! tests every light against every froxel.

use std::ops::Range;

use nalgebra::Vector3;

use crate::math::Lens;

const TILES: f64 = 1024.0;
const SLICES: usize = 24;
/// The last slice is at most this many times as far away as the first.
const MAX_DEPTH_RATIO: f64 = 256.0;

/// A light's bounding sphere, in the view space of a [`Lens`]. The radius may be infinite.
#[derive(Clone, Copy)]
pub(crate) struct LightSphere {
    pub light: u32,
    pub center: Vector3<f64>,
    pub radius: f64,
}

/// The froxel grid, as `lighting.glsl` indexes it. The froxels at its edges extend to infinity.
#[derive(Clone, Copy, Default)]
pub(crate) struct FroxelGrid {
    /// These are the counts of columns, rows and slices.
    pub size: [usize; 3],
    /// The slice at a depth is `log2(depth - origin) * scale + bias`.
    pub origin: f64,
    pub scale: f64,
    pub bias: f64,
}

/// One view's per-froxel light lists. They are kept between frames to reuse their allocations.
#[derive(Default)]
pub(crate) struct Clusters {
    pub grid: FroxelGrid,
    /// This holds the start of each list, the end of the last, and then the light indices. List 0 is global
    /// and applies to every froxel. One list per froxel follows it.
    pub table: Vec<u32>,
    /// Each entry is a light and a range of consecutive lists that contain it.
    runs: Vec<(u32, Range<usize>)>,
}

impl Clusters {
    pub fn build(&mut self, lens: &Lens, spheres: &[LightSphere]) {
        self.grid = FroxelGrid::fit(lens, spheres);
        let froxels: usize = self.grid.size.iter().product();
        self.runs.clear();
        for sphere in spheres {
            let (first_run, mut covered) = (self.runs.len(), 0);
            if sphere.radius.is_finite() {
                self.grid.for_each_row(lens, sphere, |run| {
                    covered += run.len();
                    self.runs.push((sphere.light, run.start + 1..run.end + 1));
                });
            }
            // A light that covers most froxels is cheaper in the global list.
            if sphere.radius.is_infinite() || covered > froxels / 2 {
                self.runs.truncate(first_run);
                self.runs.push((sphere.light, 0..1));
            }
        }

        // This counting sort fills from the back, so each list's end offset becomes its start.
        let table = &mut self.table;
        table.clear();
        table.resize(froxels + 2, 0);
        self.runs.iter().for_each(|(_, run)| table[run.clone()].iter_mut().for_each(|count| *count += 1));
        let len = table.iter_mut().fold(froxels as u32 + 2, |start, count| {
            *count += start;
            *count
        });
        table.resize(len as usize, 0);
        for (light, run) in self.runs.iter().rev() {
            for list in run.clone() {
                table[list] -= 1;
                let place = table[list] as usize;
                table[place] = *light;
            }
        }
    }
}

impl FroxelGrid {
    /// Chooses square tiles, and logarithmic slices that span only the depths that the lights reach.
    fn fit(lens: &Lens, spheres: &[LightSphere]) -> Self {
        let bounded = || spheres.iter().filter(|sphere| sphere.radius.is_finite());
        let near = bounded().map(|sphere| sphere.center.z - sphere.radius).fold(f64::INFINITY, f64::min).max(lens.near);
        let far = bounded().map(|sphere| sphere.center.z + sphere.radius).fold(f64::NEG_INFINITY, f64::max);
        if near >= far {
            return Self { size: [1; 3], ..Self::default() };
        }
        // An origin far behind the camera makes an orthographic view's slices nearly uniform.
        let origin = if lens.is_perspective { 0.0 } else { near - 4.0 * (far - near) };
        let (first, last) = ((near - origin).max((far - origin) / MAX_DEPTH_RATIO).log2(), (far - origin).log2());
        // Thinner slices than this would be lost to rounding on the device.
        let scale = SLICES as f64 / (last - first).max(0.01);
        let columns = (TILES * lens.size().x / lens.size().y).sqrt().clamp(1.0, TILES).round();
        Self { size: [columns as usize, (TILES / columns) as usize, SLICES], origin, scale, bias: -first * scale }
    }

    fn slice(&self, depth: f64) -> usize {
        (((depth - self.origin).log2() * self.scale + self.bias) as usize).min(self.size[2] - 1)
    }

    fn slice_start(&self, slice: usize) -> f64 {
        ((slice as f64 - self.bias) / self.scale).exp2() + self.origin
    }

    /// Calls `found` with each row of froxels that the sphere may overlap.
    fn for_each_row(
        &self,
        lens: &Lens,
        &LightSphere { center, radius, .. }: &LightSphere,
        mut found: impl FnMut(Range<usize>),
    ) {
        let (mut near, farthest) = ((center.z - radius).max(lens.near), center.z + radius);
        let slices = self.slice(near)..self.slice(farthest) + 1;
        for slice in slices.clone() {
            let far = if slice + 1 == slices.end { farthest } else { self.slice_start(slice + 1) }.max(near);
            let slice_radius = (radius.powi(2) - (center.z.clamp(near, far) - center.z).powi(2)).max(0.0).sqrt();
            let [columns, rows] = [0, 1].map(|axis| {
                let tile = |across: f64, depth: f64| {
                    let place = (across / lens.spread(depth) - lens.top_left[axis]) / lens.size()[axis];
                    ((place * self.size[axis] as f64) as usize).min(self.size[axis] - 1)
                };
                let (low, high) = (center[axis] - slice_radius, center[axis] + slice_radius);
                tile(low, near).min(tile(low, far))..tile(high, near).max(tile(high, far)) + 1
            });
            for row in rows {
                let start = (slice * self.size[1] + row) * self.size[0];
                found(start + columns.start..start + columns.end);
            }
            near = far;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Projection, noise};

    #[test]
    fn a_point_finds_every_light_that_reaches_it_and_few_others() {
        let random = |index: u32, seed: u32| f64::from(noise::random(index, seed));
        let shifted = Projection::OffCenter { left: -0.2, right: 0.9, bottom: 0.1, top: 0.6, near: 0.1 };
        let parallel = Projection::Orthographic { height: 30.0, near: -5.0, far: 90.0 };
        for projection in [Projection::default(), shifted, parallel] {
            let lens = Lens::new(&projection, 1.7);
            let anywhere = |index| lens.point([random(index, 0), random(index, 1)], 0.1 + 60.0 * random(index, 2));
            let radius =
                |light| [f64::INFINITY, 500.0].get(light as usize).map_or(0.2 + random(light, 3), |&huge| huge);
            let spheres: Vec<_> =
                (0..1000).map(|light| LightSphere { light, center: anywhere(light), radius: radius(light) }).collect();
            let mut clusters = Clusters::default();
            clusters.build(&lens, &spheres);

            let Clusters { grid, table, .. } = &clusters;
            let list = |index: usize| &table[table[index] as usize..table[index + 1] as usize];
            let (mut listed, mut reached) = (0, 0);
            for index in 1000..5000 {
                let point = anywhere(index);
                let [column, row] = [0, 1].map(|axis| (random(index, axis) * grid.size[axis as usize] as f64) as usize);
                let own = list(1 + (grid.slice(point.z) * grid.size[1] + row) * grid.size[0] + column);
                for sphere in spheres.iter().filter(|sphere| (sphere.center - point).norm() < sphere.radius) {
                    assert!(own.contains(&sphere.light) != list(0).contains(&sphere.light));
                    reached += 1;
                }
                listed += own.len() + list(0).len();
            }
            assert!(reached > 2 * 4000 && listed < 3 * reached, "{listed} for {reached}");
        }
    }
}
