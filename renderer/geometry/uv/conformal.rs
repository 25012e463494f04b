//! Least squares conformal maps (LSCM; Lévy, Petitjean, Ray and Maillot, 2002).

use nalgebra::Complex;

use super::cholesky;
use crate::geometry::triangle::{Point, Triangle};
use crate::math::Bounds;

/// A triangle thinner than this is taken as this thick, which keeps the system well conditioned.
const MIN_THICKNESS: f64 = 1e-6;

/// The triangle in its own plane: anticlockwise, with the first side along the real axis from 0.
pub(super) fn local_coordinates(triangle: &Triangle) -> [Complex<f64>; 3] {
    let [a, b, c] = triangle.0;
    let along = (b - a).try_normalize(0.0).unwrap_or_default();
    let tip = Complex::new((c - a).dot(&along), if a == b { (c - a).norm() } else { (c - a).cross(&along).norm() });
    [Complex::default(), (b - a).norm().into(), tip]
}

/// Flattens a connected chart into the complex plane, with `pins` fixed at 0 and 1.
pub(super) fn lscm(points: &[Point], faces: &[[usize; 3]], pins: [usize; 2]) -> Option<Vec<Complex<f64>>> {
    let mut rows = vec![None; points.len()];
    let order = elimination_order(points, faces).into_iter().filter(|point| !pins.contains(point));
    order.enumerate().for_each(|(place, point)| rows[point] = Some(place));
    let size = points.len() - 2;
    let (mut upper, mut rhs) = (vec![Vec::new(); size], vec![Complex::default(); size]);
    for face in faces {
        // The map is conformal on a triangle where its corners, weighted by the sides across, sum to 0.
        let corners = local_coordinates(&Triangle(face.map(|point| points[point])));
        let across = [0, 1, 2].map(|corner| corners[(corner + 2) % 3] - corners[(corner + 1) % 3]);
        let least_area = MIN_THICKNESS * across.iter().map(Complex::norm_sqr).sum::<f64>();
        let area = (corners[1].re * corners[2].im).max(least_area).max(f64::MIN_POSITIVE);
        for (one, row) in (0..3).filter_map(|corner| Some((corner, rows[face[corner]]?))) {
            for other in 0..3 {
                let value = across[one].conj() * across[other] / area;
                match rows[face[other]] {
                    Some(column) if row <= column => upper[column].push((row, value)),
                    None if face[other] == pins[1] => rhs[row] -= value,
                    _ => {}
                }
            }
        }
    }
    let solution = cholesky::solve(&upper, rhs)?;
    let place =
        |(point, row): (usize, Option<usize>)| row.map_or(f64::from(point == pins[1]).into(), |row| solution[row]);
    Some(rows.into_iter().enumerate().map(place).collect())
}

/// Orders the unknowns by nested dissection (George, 1973): a separator comes after both halves, which keeps the
/// factor sparse.
fn elimination_order(points: &[Point], faces: &[[usize; 3]]) -> Vec<usize> {
    let mut neighbors = vec![Vec::new(); points.len()];
    faces.iter().for_each(|face| face.iter().for_each(|&point| neighbors[point].extend(face)));
    let (mut order, mut pending) = (Vec::new(), vec![Vec::from_iter(0..points.len())]);
    let mut is_upper = vec![false; points.len()];
    while let Some(mut lower) = pending.pop() {
        if lower.len() <= 8 {
            order.extend(lower);
            continue;
        }
        let size = Bounds::around(lower.iter().map(|&point| points[point].into())).size();
        let (axis, middle) = (Point::from(size).imax(), lower.len() / 2);
        lower.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
        let upper = lower.split_off(middle);
        upper.iter().for_each(|&point| is_upper[point] = true);
        order.extend(lower.extract_if(.., |point| neighbors[*point].iter().any(|&other: &usize| is_upper[other])));
        upper.iter().for_each(|&point| is_upper[point] = false);
        pending.extend([lower, upper]);
    }
    order.reverse();
    order
}
