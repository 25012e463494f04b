//! Parametric surfaces and height fields.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::repair::weld_targets;
use crate::geometry::tangents::fallback_tangent;
use crate::geometry::triangle::{Point, widen};
use crate::geometry::{Mesh, MeshError};
use crate::math::Bounds;

/// Border points that are closer than this fraction of the surface's radius are welded into a seam.
const SEAM_GAP: f64 = 1e-6;
/// The step of the partial derivatives' central differences, as a fraction of a cell.
const DERIVATIVE_STEP: f64 = 0.01;
/// Normals that meet in a seam become one if all are within about 5 degrees of their mean.
const SEAM_ALIGNMENT: f64 = 0.996;

/// The surface that `position` traces as u and v go from 0 to 1, in a grid of `cells`.
///
/// u and v are its texture coordinates, and the front is the side from which u runs right and v down.
/// Where borders meet they are closed exactly, and one that shrinks to a point becomes a pole.
///
/// ```
/// # use ashlar::shapes;
/// use std::f64::consts::{PI, TAU};
/// let egg = shapes::parametric([48, 24], |[u, v]| {
///     let radius = (PI * v).sin() * (0.6 + 0.2 * v);
///     [radius * (TAU * u).sin(), (PI * v).cos(), radius * (TAU * u).cos()]
/// })?;
/// assert!(egg.report()?.is_closed());
/// # Ok::<(), ashlar::MeshError>(())
/// ```
pub fn parametric(cells: [u32; 2], position: impl Fn([f64; 2]) -> [f64; 3] + Sync) -> Result<Mesh, MeshError> {
    if cells.contains(&0) {
        return Err(MeshError::argument("cells", format!("it is {cells:?}, but neither may be 0")));
    }
    MeshError::check_size("cells", 2.0 * f64::from(cells[0]) * f64::from(cells[1]))?;
    let (stride, sizes) = (cells[0] + 1, cells.map(|count| 1.0 / f64::from(count)));
    let uv = |vertex: u32| {
        [f64::from(vertex % stride) / f64::from(cells[0]), f64::from(vertex / stride) / f64::from(cells[1])]
    };
    let vertices = || (0..stride * (cells[1] + 1)).into_par_iter();
    let points: Vec<Point> = vertices().map(|vertex| position(uv(vertex)).into()).collect();
    if let Some(vertex) = points.iter().position(|point| !point.iter().all(|&value| (value as f32).is_finite())) {
        let cause = format!("at {:?} it is {:?}, which is not finite", uv(vertex as u32), points[vertex].as_slice());
        return Err(MeshError::argument("the surface's function", cause));
    }
    let derivatives: Vec<_> = vertices().map(|vertex| derivatives(&position, uv(vertex), sizes)).collect();

    let mut mesh = Mesh::new(points.iter().map(|point| point.cast().into()).collect(), Vec::new());
    mesh.uvs[0] = vertices().map(|vertex| uv(vertex).map(|value| value as f32)).collect();
    let border: Vec<_> = vertices().filter(|&vertex| uv(vertex).iter().any(|value| value.fract() == 0.0)).collect();
    let seams = seams(&points, &border);
    seams
        .iter()
        .flat_map(|seam| seam.iter().map(|&vertex| (vertex, seam[0])))
        .for_each(|(vertex, first)| mesh.positions[vertex] = mesh.positions[first]);
    for above in (0..stride * cells[1]).filter(|above| above % stride < cells[0]) {
        for face in [[above, above + stride, above + stride + 1], [above, above + stride + 1, above + 1]] {
            let [a, b, c] = face.map(|vertex| mesh.positions[vertex as usize]);
            mesh.indices.extend(Some(face).filter(|_| a != b && b != c && c != a).into_iter().flatten());
        }
    }

    let unit = |vector: Point| Some(vector.normalize()).filter(|unit| unit.iter().all(|value| value.is_finite()));
    mesh.normals = derivatives.iter().map(|[du, dv]| unit(dv.cross(du)).unwrap_or_default().cast().into()).collect();
    mesh.fill_missing_normals();
    for seam in &seams {
        let normals = || seam.iter().map(|&vertex| widen(mesh.normals[vertex]));
        if let Some(mean) = unit(normals().sum()).filter(|mean| normals().all(|one| one.dot(mean) > SEAM_ALIGNMENT)) {
            seam.iter().for_each(|&vertex| mesh.normals[vertex] = mean.cast().into());
        }
    }
    let tangent = |(&normal, [du, _]): (&[f32; 3], &[Point; 2])| {
        unit(widen(normal).cross(du).cross(&widen(normal)))
            .map_or(fallback_tangent(normal), |along| along.push(1.0).cast().into())
    };
    mesh.tangents = mesh.normals.iter().zip(&derivatives).map(tangent).collect();
    Ok(mesh)
}

/// A [`grid`](super::grid) whose vertices are lifted to the `height` at their x and z.
#[doc(alias = "terrain")]
pub fn height_field(
    size: [f32; 2],
    cells: [u32; 2],
    height: impl Fn([f64; 2]) -> f64 + Sync,
) -> Result<Mesh, MeshError> {
    parametric(cells, |uv| {
        let [x, z] = ground(size, uv);
        [x, height([x, z]), z]
    })
}

/// A [`grid`](super::grid) with a vertex for each of `heights`, which are in rows of `columns`.
pub fn height_map(size: [f32; 2], columns: u32, heights: &[f32]) -> Result<Mesh, MeshError> {
    let (width, count) = (columns as usize, heights.len());
    if width < 2 || count < 2 * width || count % width != 0 {
        return Err(MeshError::argument(
            "heights",
            format!("{count} in rows of {width} make no grid of 2 by 2 or more"),
        ));
    }
    if let Some(index) = heights.iter().position(|height| !height.is_finite()) {
        return Err(MeshError::argument("heights", format!("the one at index {index} is {}", heights[index])));
    }
    let cells = [columns - 1, (count / width - 1) as u32];
    parametric(cells, |uv| {
        let [(column, right), (row, down)] = [0, 1].map(|axis| {
            let place = uv[axis] * f64::from(cells[axis]);
            let cell = (place as u32).min(cells[axis] - 1);
            (cell as usize, place - f64::from(cell))
        });
        let along = |row: usize| {
            (1.0 - right) * f64::from(heights[row * width + column])
                + right * f64::from(heights[row * width + column + 1])
        };
        let [x, z] = ground(size, uv);
        [x, (1.0 - down) * along(row) + down * along(row + 1), z]
    })
}

fn ground(size: [f32; 2], uv: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| f64::from(size[axis]) * (uv[axis] - 0.5))
}

/// Returns the partial derivatives by u and v. On the border they are measured just inside, where a pole has both.
fn derivatives(position: &impl Fn([f64; 2]) -> [f64; 3], uv: [f64; 2], cell_sizes: [f64; 2]) -> [Point; 2] {
    let steps = cell_sizes.map(|size| DERIVATIVE_STEP * size);
    let inside = [0, 1].map(|axis| uv[axis].clamp(steps[axis], 1.0 - steps[axis]));
    [0, 1].map(|axis| {
        let [before, after] = [-1.0, 1.0].map(|sign| {
            let mut uv = inside;
            uv[axis] = (uv[axis] + sign * steps[axis]).clamp(0.0, 1.0);
            Point::from(position(uv))
        });
        after - before
    })
}

/// The groups of the border's vertices that meet.
fn seams(points: &[Point], border: &[u32]) -> Vec<Vec<usize>> {
    let gap = SEAM_GAP * Bounds::around(points.iter().map(|&point| point.into())).radius();
    let targets = weld_targets(&Vec::from_iter(border.iter().map(|&vertex| points[vertex as usize])), gap);
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    targets
        .into_iter()
        .zip(border)
        .for_each(|(target, &vertex)| groups.entry(target).or_default().push(vertex as usize));
    groups.into_values().filter(|group| group.len() > 1).collect()
}

#[cfg(test)]
mod tests;
