//! Samples an implicit function on a grid, and extracts its isosurface by marching cubes.

use std::array::from_fn;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Implicit, cell};
use crate::geometry::triangle::{Point, widen};
use crate::geometry::{Mesh, MeshError};
use crate::math::Bounds;

/// This many samples take 2 GiB.
const MAX_SAMPLES: f64 = (1u32 << 29) as f64;
const BISECTIONS: u32 = 10;
/// The step of the gradient's central differences, as a fraction of a cell.
const GRADIENT_STEP: f64 = 0.05;

/// The samples are at the centres of cells that fill the bounds, with one more layer all around
/// that counts as outside and so closes the surface.
pub(super) struct Grid<'a> {
    solid: &'a Implicit,
    bounds: Bounds,
    spacing: Point,
    counts: [usize; 3],
    /// The minimum distance of a vertex from either end of its edge, as a fraction. It keeps all vertices apart.
    margin: f64,
    levels: Vec<f32>,
}

impl<'a> Grid<'a> {
    pub fn sample(solid: &'a Implicit, bounds: &Bounds, cell_size: f64) -> Result<Self, MeshError> {
        let (min, max) = (Point::from(bounds.min), Point::from(bounds.max));
        if !(0..3).all(|axis| min[axis] < max[axis] && (min[axis] as f32).is_finite() && (max[axis] as f32).is_finite())
        {
            return Err(MeshError::argument(
                "bounds",
                format!("they must be finite and have a volume, but are {bounds:?}"),
            ));
        }
        MeshError::check_length("cell_size", cell_size)?;
        let cells = ((max - min) / cell_size).map(|count| count.ceil().max(1.0));
        let spacing = (max - min).component_div(&cells);
        let rounding = 4.0 * f64::from(f32::EPSILON) * min.abs().sup(&max.abs()).component_div(&spacing).max();
        let refuse = |cause| Err(MeshError::argument("cell_size", format!("{cell_size} is too small {cause}")));
        if cells.add_scalar(2.0).product() > MAX_SAMPLES {
            return refuse(format!("for these bounds: it takes over {MAX_SAMPLES} samples"));
        } else if rounding > 0.25 {
            return refuse("for single precision this far from the origin".into());
        }
        let counts = from_fn(|axis| cells[axis] as usize + 2);
        let mut grid = Self { solid, bounds: *bounds, spacing, counts, margin: rounding.max(1e-3), levels: Vec::new() };
        let level = |sample| {
            let level = grid.level(grid.point(sample));
            // A level too small for single precision keeps its side.
            if level < 0.0 { (level as f32).min(-f32::MIN_POSITIVE) } else { level as f32 }
        };
        grid.levels = (0..counts.iter().product()).into_par_iter().map(level).collect();
        match grid.levels.iter().position(|level| level.is_nan()) {
            Some(sample) => Err(MeshError::argument(
                "the solid's function",
                format!("at {:?} it is NaN", grid.point(sample).as_slice()),
            )),
            None => Ok(grid),
        }
    }

    pub fn mesh(&self) -> Result<Mesh, MeshError> {
        let strides = self.strides();
        let samples = || (0..self.levels.len() - strides.iter().sum::<usize>()).into_par_iter();
        // A step off the end of a row lands in the outer layer, as it starts there, and crosses nothing.
        let is_crossed = |&edge: &usize| self.is_inside(edge / 3) != self.is_inside(edge / 3 + strides[edge % 3]);
        let edges: Vec<_> = samples().flat_map_iter(|sample| (3 * sample..3 * sample + 3).filter(is_crossed)).collect();
        MeshError::check_size("cell_size", 2.0 * edges.len() as f64)?;
        let mut mesh = Mesh::new(edges.par_iter().map(|&edge| self.crossing(edge).cast().into()).collect(), Vec::new());

        let corners: [usize; 8] = from_fn(|corner| (0..3).map(|axis| (corner >> axis & 1) * strides[axis]).sum());
        let is_cut = |&cell: &usize| corners.iter().any(|corner| self.is_inside(cell + corner) != self.is_inside(cell));
        let pieces = samples().filter(is_cut).flat_map_iter(|cell| {
            let vertex = |edge: &cell::Edge| {
                edges.partition_point(|&other| other < 3 * (cell + corners[edge / 3]) + edge % 3) as u32
            };
            let mut pieces = SmallVec::<[(SmallVec<[u32; 6]>, bool); 1]>::new();
            let levels = corners.map(|corner| self.levels[cell + corner]);
            cell::trace(levels, |contour, needs_center| {
                pieces.push((contour.iter().map(vertex).collect(), needs_center))
            });
            pieces
        });
        for (contour, needs_center) in pieces.collect::<Vec<_>>() {
            triangulate(&mut mesh, contour, needs_center);
        }
        mesh.normals = mesh.positions.par_iter().map(|&position| self.normal(widen(position)).cast().into()).collect();
        mesh.fill_missing_normals();
        Ok(mesh)
    }

    fn strides(&self) -> [usize; 3] {
        [1, self.counts[0], self.counts[0] * self.counts[1]]
    }

    fn point(&self, sample: usize) -> Point {
        let strides = self.strides();
        let steps = Point::from_fn(|axis, _| (sample / strides[axis] % self.counts[axis]) as f64 - 0.5);
        Point::from(self.bounds.min) + steps.component_mul(&self.spacing)
    }

    #[inline]
    fn is_inside(&self, sample: usize) -> bool {
        self.levels[sample] < 0.0
    }

    /// How many cells `point` is past the nearer bound on each axis.
    fn beyond(&self, point: Point) -> Point {
        (Point::from(self.bounds.min) - point).sup(&(point - Point::from(self.bounds.max))).component_div(&self.spacing)
    }

    /// The function is never asked about a point out of bounds.
    fn level(&self, point: Point) -> f64 {
        if self.beyond(point).max() > 0.0 { f64::INFINITY } else { (self.solid.0)(point) }
    }

    /// Finds the root on an edge. Bisection needs only signs, so it suits any level function, and a final secant
    /// step refines it.
    fn crossing(&self, edge: usize) -> Point {
        let (sample, axis) = (edge / 3, edge % 3);
        let (start, step) = (self.point(sample), Point::ith(axis, self.spacing[axis]));
        let mut ends = [(0.0, self.levels[sample]), (1.0, self.levels[sample + self.strides()[axis]])]
            .map(|(fraction, level)| (fraction, f64::from(level)));
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (ends[0].0 + ends[1].0);
            let level = self.level(start + middle * step);
            ends[usize::from((level < 0.0) != self.is_inside(sample))] = (middle, level);
        }
        let [(low, below), (high, above)] = ends;
        let secant = low + (high - low) * below / (below - above);
        let fraction = match (below + above).is_finite() && secant.is_finite() {
            true => secant,
            // The edge crosses the bounds, which lie halfway along it.
            false => 0.5f64.clamp(low, high),
        };
        start + fraction.clamp(self.margin, 1.0 - self.margin) * step
    }

    /// Returns the normalised gradient, or zero where the function has none.
    fn normal(&self, point: Point) -> Point {
        let (axis, beyond) = self.beyond(point).argmax();
        if beyond > -self.margin {
            return Point::ith(axis, (point[axis] - self.bounds.center()[axis]).signum());
        }
        let slope = |axis: usize, _| {
            let step = Point::ith(axis, GRADIENT_STEP.min(-0.99 * beyond) * self.spacing[axis]);
            (self.level(point + step) - self.level(point - step)) / step[axis]
        };
        let gradient = Point::from_fn(slope);
        Some((gradient / gradient.amax()).normalize()).filter(|unit| unit.sum().is_finite()).unwrap_or_default()
    }
}

/// Triangulates a contour, either as a fan around a new centre vertex or by clipping the ears with the shortest
/// diagonals.
fn triangulate(mesh: &mut Mesh, mut contour: SmallVec<[u32; 6]>, needs_center: bool) {
    let point = |vertex: u32| widen(mesh.positions[vertex as usize]);
    if needs_center {
        let (center_vertex, count) = (mesh.positions.len() as u32, contour.len());
        let center = contour.iter().map(|&vertex| point(vertex)).sum::<Point>() / count as f64;
        mesh.indices.extend((0..count).flat_map(|side| [center_vertex, contour[side], contour[(side + 1) % count]]));
        return mesh.positions.push(center.cast().into());
    }
    while contour.len() >= 3 {
        let ear = |first: usize| [0, 1, 2].map(|step| contour[(first + step) % contour.len()]);
        let diagonal = |first: usize| (point(ear(first)[0]) - point(ear(first)[2])).norm_squared();
        let first = (0..contour.len()).min_by(|&a, &b| diagonal(a).total_cmp(&diagonal(b))).unwrap_or(0);
        mesh.indices.extend(ear(first));
        contour.remove((first + 1) % contour.len());
    }
}
