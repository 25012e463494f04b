//! UV unwrapping: each chart is flattened by LSCM, and the charts are shelf-packed into an atlas.

use nalgebra::{Complex, Vector2};
use rayon::prelude::*;

use super::conformal::lscm;
use crate::geometry::triangle::Triangle;
use crate::geometry::welded::{WeldedMesh, bits, deduplicate};
use crate::geometry::{FaceId, HalfEdgeMesh, Mesh, MeshError, VertexId};

/// The gap between charts, as a fraction of the side of a square with their total area.
const GUTTER: f64 = 0.02;

impl Mesh {
    /// Replaces the first texture coordinates by a least squares conformal map (LSCM), and drops the tangents.
    /// [`Self::uv_distortion`] measures the result.
    ///
    /// Vertices that are split only for their normals count as one, and any other split is a seam. Each chart needs
    /// a boundary and manifold edges. The charts get one scale, and are packed into the unit square. A chart that
    /// is far from a disc may overlap itself.
    ///
    /// ```
    /// # use ashlar::shapes;
    /// let mut tube = shapes::revolve(&shapes::profile(&[[1.0, 1.0], [2.0, 0.0]]));
    /// tube.unwrap_uvs()?;
    /// assert!(tube.uv_distortion()?.max_stretch < 1.001);
    /// # Ok::<(), ashlar::MeshError>(())
    /// ```
    #[doc(alias("LSCM", "parameterization", "atlas"))]
    pub fn unwrap_uvs(&mut self) -> Result<(), MeshError> {
        self.checked_faces()?;
        let welded = self.welded_except_at_cuts();
        let (mut corners, mut faults) = (welded.corners.clone(), Vec::new());
        let surface = HalfEdgeMesh::cut(self, welded, |fault, _| faults.push(fault));
        // Charts that touch only at a vertex can be separated without a seam.
        faults.into_iter().find(|fault| !matches!(fault, MeshError::NonManifoldVertex { .. })).map_or(Ok(()), Err)?;
        for (face, vertices) in surface.faces().filter_map(|face| Some((face, surface.corners(face)?))) {
            corners.as_chunks_mut().0[face.index()] = vertices.map(|vertex| vertex.0);
        }
        let charts: Vec<_> = surface.components().par_iter().map(|faces| Chart::new(&surface, faces)).collect();
        let mut uvs = vec![[0.0; 2]; surface.points.len()];
        pack(charts.into_iter().collect::<Result<_, _>>()?, &mut uvs);
        (self.uvs[0], self.tangents) = (Vec::new(), Vec::new());
        self.uvs[0] = self.split_by(corners.iter().map(|&point| uvs[point as usize]), [0.0; 2]);
        Ok(())
    }

    fn welded_except_at_cuts(&self) -> WeldedMesh {
        let place = |vertex: usize| (bits(self.positions[vertex]), self.uvs[0].get(vertex).copied().map(bits));
        let (places, firsts) = deduplicate((0..self.positions.len()).map(place));
        let mut is_hard = vec![false; firsts.len()];
        for (normal, &place) in self.normals.iter().zip(&places) {
            is_hard[place as usize] |= *normal != self.normals[firsts[place as usize] as usize];
        }
        WeldedMesh::by(self, |vertex| {
            if is_hard[places[vertex] as usize] { firsts[places[vertex] as usize] } else { vertex as u32 }
        })
    }
}

/// A connected component, flattened at its true size, with v down and its top left corner at the origin.
struct Chart {
    places: Vec<(VertexId, Vector2<f64>)>,
    size: Vector2<f64>,
}

impl Chart {
    fn new(surface: &HalfEdgeMesh, faces: &[FaceId]) -> Result<Self, MeshError> {
        let fail = |cause| MeshError::Unwrap { triangle: faces[0].index(), cause };
        let corners: Vec<_> = faces.iter().filter_map(|&face| surface.corners(face)).flatten().collect();
        let (indices, firsts) = deduplicate(corners.iter());
        let faces: Vec<_> = indices.as_chunks::<3>().0.iter().map(|face| face.map(|index| index as usize)).collect();
        let vertices: Vec<_> = firsts.iter().map(|&first| corners[first as usize]).collect();
        let points: Vec<_> = vertices.iter().map(|vertex| surface.points[vertex.index()]).collect();

        let boundary: Vec<_> = (0..vertices.len()).filter(|&point| surface.is_boundary(vertices[point])).collect();
        let start = *boundary.first().ok_or_else(|| fail("it has no boundary; cut it open by splitting vertices"))?;
        let farthest_from = |from: usize| {
            let distance = |&to: &usize| (points[to] - points[from]).norm_squared();
            boundary
                .iter()
                .copied()
                .filter(|&to| to != from)
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(from)
        };
        let pins = [farthest_from(start), farthest_from(farthest_from(start))];
        let flat = lscm(&points, &faces, pins).ok_or_else(|| fail("its triangles are too degenerate"))?;

        let area: f64 = faces.iter().map(|face| Triangle(face.map(|point| points[point])).area_vector().norm()).sum();
        let flat_area = |&[a, b, c]: &[usize; 3]| 0.5 * ((flat[b] - flat[a]).conj() * (flat[c] - flat[a])).im.abs();
        let scale = (area / faces.iter().map(flat_area).sum::<f64>().max(1e-30)).sqrt();
        let turn = tightest_rotation(&Vec::from_iter(boundary.iter().map(|&point| flat[point]))) * scale;
        let turned: Vec<_> =
            flat.iter().map(|place| place * turn).map(|place| Vector2::new(place.re, -place.im)).collect();
        let (corner, size) = extent(turned.iter().copied());
        Ok(Self { places: vertices.into_iter().zip(turned.iter().map(|place| place - corner)).collect(), size })
    }
}

/// Returns the minimum corner and the size of the bounding rectangle of `places`.
fn extent(places: impl Iterator<Item = Vector2<f64>>) -> (Vector2<f64>, Vector2<f64>) {
    let empty = (Vector2::repeat(f64::INFINITY), Vector2::repeat(f64::NEG_INFINITY));
    let (least, most) = places.fold(empty, |(least, most), place| (least.inf(&place), most.sup(&place)));
    (least, most - least)
}

/// Returns the rotation that gives `boundary` the smallest bounding rectangle, among those that make a sampled
/// chord horizontal.
fn tightest_rotation(boundary: &[Complex<f64>]) -> Complex<f64> {
    let chords = boundary.windows(2).step_by(boundary.len().div_ceil(128)).map(|pair| (pair[1] - pair[0]).conj());
    let turns = chords.filter(|chord| chord.norm_sqr() > 0.0).map(|chord| chord / chord.norm_sqr().sqrt());
    let area = |turn| {
        extent(boundary.iter().map(|place| place * turn).map(|it: Complex<f64>| Vector2::new(it.re, it.im))).1.product()
    };
    turns.map(|turn| (area(turn), turn)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1.0.into(), |best| best.1)
}

/// Shelf-packs the charts, the tallest first, and scales the atlas into the unit square.
fn pack(mut charts: Vec<Chart>, uvs: &mut [[f32; 2]]) {
    charts.sort_by(|a, b| b.size.y.total_cmp(&a.size.y));
    let gutter =
        GUTTER * (charts.iter().map(|chart| chart.size.product()).sum::<f64>() / (charts.len() as f64).sqrt()).sqrt();
    let width = charts.iter().map(|chart| chart.size.add_scalar(gutter).product()).sum::<f64>().sqrt();
    let (mut cursor, mut used, mut corners) = (Vector2::<f64>::zeros(), Vector2::zeros(), Vec::new());
    for chart in &charts {
        if cursor.x > 0.0 && cursor.x + 0.5 * chart.size.x > width {
            cursor = Vector2::new(0.0, used.y + gutter);
        }
        corners.push(cursor);
        used = used.sup(&(cursor + chart.size));
        cursor.x += chart.size.x + gutter;
    }
    for (chart, corner) in charts.iter().zip(corners) {
        for (vertex, place) in &chart.places {
            uvs[vertex.index()] = ((corner + place) / used.max().max(f64::MIN_POSITIVE)).cast().into();
        }
    }
}
