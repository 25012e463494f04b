//! A BVH over a mesh's triangles, for ray casts and closest-point queries.

mod build;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use build::Threads;
pub(crate) use tree::{Aabb, Bvh4, Link};

use super::triangle::{Point, Triangle, widen};
use super::{Mesh, MeshError};
use crate::math::{Ray, ShearedRay};

/// A bounding volume hierarchy (BVH) over a copy of a mesh's triangles.
///
/// Rays hit both sides, and the test is watertight: none passes between triangles that share an edge.
///
/// ```
/// # use ashlar::{Ray, geometry::Bvh, shapes};
/// let bvh = Bvh::new(&shapes::cuboid([2.0; 3]))?;
/// let hit = bvh.nearest_hit(&Ray::new([0.0, 5.0, 0.0], [0.0, -1.0, 0.0])).unwrap();
/// assert_eq!((hit.distance, hit.normal), (4.0, [0.0, 1.0, 0.0]));
/// # Ok::<(), ashlar::MeshError>(())
/// ```
#[doc(alias("bounding volume hierarchy", "acceleration structure", "BLAS"))]
#[derive(Clone, Debug)]
pub struct Bvh {
    pub(crate) tree: Bvh4,
    /// These are in the order of the tree's leaves.
    pub(crate) triangles: Vec<[[f32; 3]; 3]>,
}

/// A point on a mesh that a query found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshPoint {
    /// Which triangle: its corners are the mesh's indices from three times this.
    pub triangle: usize,
    /// The weight of each corner, for interpolating any attribute.
    pub barycentrics: [f64; 3],
    /// How far it is along the ray, or from the point.
    pub distance: f64,
    /// Where it is.
    pub position: [f64; 3],
    /// The unit normal of the triangle's front, or zero if it has no area.
    pub normal: [f64; 3],
}

impl Bvh {
    /// Builds the hierarchy, in parallel. An empty mesh gives one that finds nothing.
    pub fn new(mesh: &Mesh) -> Result<Self, MeshError> {
        mesh.checked_faces()?;
        Ok(Self::of_valid(mesh, Threads::Pool))
    }

    pub(crate) fn of_valid(mesh: &Mesh, threads: Threads) -> Self {
        let tree = Bvh4::over_triangles(mesh, threads);
        Self { triangles: tree.order.iter().map(|&face| corners(mesh, face)).collect(), tree }
    }

    /// Refits the tree to a mesh whose vertices have moved, which is much faster than a rebuild. Queries stay exact,
    /// but slow down as neighbouring triangles move apart.
    pub fn refit(&mut self, mesh: &Mesh) -> Result<(), MeshError> {
        let (count, expected) = (mesh.checked_faces()?.len(), self.triangles.len());
        if count != expected {
            return Err(MeshError::argument("mesh", format!("it has {count} triangles, but the BVH has {expected}")));
        }
        self.triangles.iter_mut().zip(&self.tree.order).for_each(|(triangle, &face)| *triangle = corners(mesh, face));
        self.tree.refit(|index, _| bounds(self.triangles[index]));
        Ok(())
    }

    /// The closest hit of `ray` on the mesh.
    #[doc(alias("closest hit", "raycast"))]
    pub fn nearest_hit(&self, ray: &Ray) -> Option<MeshPoint> {
        let mut nearest = None;
        self.each_hit(ray, |index, barycentrics, distance, _| {
            nearest = Some((index, barycentrics, distance));
            distance
        });
        nearest.map(|(index, barycentrics, distance)| self.point(index, barycentrics, distance))
    }

    /// Whether `ray` hits the mesh at all, which is faster than finding the closest hit.
    #[doc(alias("shadow ray", "occluded"))]
    pub fn any_hit(&self, ray: &Ray) -> bool {
        let mut is_hit = false;
        self.each_hit(ray, |_, _, _, _| {
            is_hit = true;
            -1.0
        });
        is_hit
    }

    /// The point of the mesh closest to `point`, if there is one within `radius`, which may be infinite.
    pub fn closest_point(&self, point: [f64; 3], radius: f64) -> Option<MeshPoint> {
        let mut closest = None;
        if point.iter().all(|value| value.is_finite()) {
            self.tree.traverse_sphere(point, radius, |index, radius| {
                let triangle = Triangle(self.triangles[index].map(widen));
                if triangle.box_distance(point.into()) > radius {
                    return radius;
                }
                let barycentrics = triangle.nearest(point.into());
                let distance = (triangle.at(barycentrics) - Point::from(point)).norm();
                if distance <= radius {
                    closest = Some((index, barycentrics, distance));
                }
                distance.min(radius)
            });
        }
        closest.map(|(index, barycentrics, distance)| self.point(index, barycentrics, distance))
    }

    /// Calls `visit` with each hit's index in `triangles`, its barycentrics and distance, and the ray's maximum
    /// distance. `visit` returns the new maximum distance.
    #[inline]
    pub(crate) fn each_hit(&self, ray: &Ray, mut visit: impl FnMut(usize, [f64; 3], f64, f64) -> f64) {
        let Some(sheared) = ShearedRay::new(ray) else { return };
        self.tree.traverse_ray(ray, |index, reach| {
            let hit = sheared.hit(self.triangles[index], reach);
            hit.map_or(reach, |hit| visit(index, hit.barycentrics, hit.distance, reach))
        });
    }

    fn point(&self, index: usize, barycentrics: [f64; 3], distance: f64) -> MeshPoint {
        let triangle = Triangle(self.triangles[index].map(widen));
        let (position, normal) = (triangle.at(barycentrics).into(), triangle.normal().into());
        MeshPoint { triangle: self.tree.order[index] as usize, barycentrics, distance, position, normal }
    }
}

impl Bvh4 {
    /// Builds a tree whose items are the triangles of a valid mesh.
    pub fn over_triangles(mesh: &Mesh, threads: Threads) -> Self {
        Self::new(&Vec::from_iter((0..mesh.primitive_count() as u32).map(|face| bounds(corners(mesh, face)))), threads)
    }
}

#[inline]
fn corners(mesh: &Mesh, face: u32) -> [[f32; 3]; 3] {
    std::array::from_fn(|corner| mesh.positions[mesh.indices[3 * face as usize + corner] as usize])
}

#[inline]
fn bounds([a, b, c]: [[f32; 3]; 3]) -> Aabb {
    Aabb::point(a).union(Aabb::point(b)).union(Aabb::point(c))
}
