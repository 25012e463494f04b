//! Measures the angle and area distortion of texture coordinates.

use nalgebra::{Complex, Vector2};

use super::conformal::local_coordinates;
use crate::geometry::{Mesh, MeshError};

/// The distortion of a mesh's UV mapping. All ratios are 1 where there is none, whatever the overall scale, and
/// infinite where a triangle has no area in UV space. Means are weighted by area.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UvDistortion {
    /// The mean conformal distortion: the ratio of the axes of the ellipse that a small circle maps to.
    pub mean_stretch: f64,
    /// The greatest such ratio.
    pub max_stretch: f64,
    /// The mean factor by which texel density differs from the mesh's overall density, in either direction.
    pub mean_area_ratio: f64,
    /// The greatest such ratio.
    pub max_area_ratio: f64,
    /// How many triangles show the image mirrored.
    pub mirrored_triangles: usize,
}

impl Mesh {
    /// Measures the first texture coordinates. Triangles without area do not count.
    pub fn uv_distortion(&self) -> Result<UvDistortion, MeshError> {
        let faces = self.checked_faces()?;
        if self.uvs[0].len() != self.positions.len() {
            let vertices = self.positions.len();
            return Err(MeshError::AttributeCount { attribute: "texture coordinates", count: 0, vertices });
        }
        // Each linear map is z -> a z + b conj(z), and stretches by |a| + |b| and ||a| - |b||.
        let measure = |&face: &[u32; 3]| {
            let [_, base, tip] = local_coordinates(&self.triangle(face));
            let uv = face.map(|vertex| Vector2::from(self.uvs[0][vertex as usize]).cast::<f64>());
            let [first, second] = [uv[1] - uv[0], uv[2] - uv[0]].map(|side| Complex::new(side.x, -side.y));
            let area = 0.5 * base.re * tip.im;
            let [a, b] = [tip.conj(), tip].map(|tip| (first * tip - second * base).norm_sqr().sqrt() / (4.0 * area));
            (area > 0.0).then_some((area, a, b))
        };
        let maps: Vec<_> = faces.iter().filter_map(measure).collect();
        let total: f64 = maps.iter().map(|map| map.0).sum();
        let density = maps.iter().map(|(area, a, b)| area * (a * a - b * b).abs()).sum::<f64>() / total;
        let summarize = |extremes: &dyn Fn(f64, f64) -> [f64; 2]| {
            maps.iter().fold((1.0, 1.0), |(mean, max): (f64, f64), &(area, a, b)| {
                let [one, other] = extremes(a, b);
                let ratio = if one.min(other) > 0.0 { one.max(other) / one.min(other) } else { f64::INFINITY };
                (mean + (ratio - 1.0) * area / total, max.max(ratio))
            })
        };
        let (mean_stretch, max_stretch) = summarize(&|a, b| [a + b, (a - b).abs()]);
        let (mean_area_ratio, max_area_ratio) = summarize(&|a, b| [(a * a - b * b).abs(), density]);
        let mirrored_triangles = maps.iter().filter(|(_, a, b)| b > a).count();
        Ok(UvDistortion { mean_stretch, max_stretch, mean_area_ratio, max_area_ratio, mirrored_triangles })
    }
}
