//! Ray casting against a scene on the CPU, through a two-level BVH.

mod index;
#[cfg(test)]
mod tests;

pub(super) use index::RayCache;
use index::TlasInstance;
use nalgebra::{Vector3, Vector4};

use super::node::InheritedState;
use super::{Camera, Handle, Node, Scene, SceneError, View};
use crate::geometry::{Triangle, widen};
use crate::math::{Lens, Ray};

/// Where a ray meets a scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The node that was hit.
    pub node: Handle<Node>,
    /// The index of the part in the node.
    pub part: usize,
    /// The index of the instance in the node, or 0 if it has none.
    pub instance: usize,
    /// The triangle's index. Its corners are the mesh's indices from three times this.
    pub triangle: usize,
    /// The barycentric coordinates, for interpolating any attribute.
    pub barycentrics: [f64; 3],
    /// The distance along the ray.
    pub distance: f64,
    /// The position in the world.
    pub position: [f64; 3],
    /// The unit normal of the triangle's front, in the world.
    pub normal: [f64; 3],
}

impl Scene {
    /// Returns the closest triangle of a visible node that `ray` hits, from either side and whatever its alpha.
    /// Meshes are in their pose, and billboards face the ray. A broken node or mesh is an error, as it is for
    /// drawing.
    ///
    /// The first ray after a change rebuilds the top-level BVH over the nodes, and a mesh gets its BVH when a ray
    /// first comes near it. Other rays take logarithmic time, and may be cast from many threads.
    ///
    /// ```
    /// # use ashlar::{Material, Node, Ray, Scene, shapes};
    /// let mut scene = Scene::new();
    /// let (mesh, material) = (scene.add(shapes::cuboid([2.0; 3])), scene.add(Material::default()));
    /// let node = scene.add(Node::mesh(mesh, material).at([0.0, 0.0, -5.0]));
    /// let hit = scene.raycast(&Ray::new([0.0; 3], [0.0, 0.0, -1.0]))?.unwrap();
    /// assert_eq!((hit.node, hit.position), (node, [0.0, 0.0, -4.0]));
    /// # Ok::<(), ashlar::SceneError>(())
    /// ```
    pub fn raycast(&self, ray: &Ray) -> Result<Option<Hit>, SceneError> {
        self.raycast_where(ray, |_| true)
    }

    /// Like [`Self::raycast`], but passes through the hits that `accept` refuses. It sees them in no order.
    pub fn raycast_where(&self, ray: &Ray, accept: impl FnMut(&Hit) -> bool) -> Result<Option<Hit>, SceneError> {
        let along = Camera::look_at([0.0; 3], ray.direction);
        self.cast(ray, &Camera { position: ray.origin, ..along }, accept)
    }

    /// Casts [`View::ray`] at the scene as `view` shows it: billboards face its camera. It skips nodes outside the
    /// view's layer mask, clipped geometry and the back faces of single-sided materials.
    #[doc(alias = "picking")]
    pub fn raycast_pixel(&self, view: &View, pixel: [f64; 2], size: [u32; 2]) -> Result<Option<Hit>, SceneError> {
        view.check()?;
        let ray = view.ray(pixel, size);
        self.cast(&ray, &view.camera, |hit| self.is_shown(hit, view, &ray))
    }

    fn is_shown(&self, hit: &Hit, view: &View, ray: &Ray) -> bool {
        let Some(node) = self.nodes.get(hit.node) else { return false };
        let inherited =
            || self.hierarchy.ancestors(hit.node.index()).find_map(|ancestor| self.nodes.at(ancestor)?.1.layers);
        let is_kept = |plane: &[f64; 4]| Vector3::from(hit.position).push(1.0).dot(&Vector4::from(*plane)) >= 0.0;
        let is_front = Vector3::from(hit.normal).dot(&Vector3::from(ray.direction)) < 0.0;
        node.layers.or_else(inherited).unwrap_or(InheritedState::ROOT.layers) & view.layers != 0
            && view.clip_planes.iter().flatten().all(is_kept)
            && (is_front
                || self.materials.get(node.parts[hit.part].material).is_some_and(|material| material.double_sided))
    }

    fn cast(
        &self,
        ray: &Ray,
        camera: &Camera,
        mut accept: impl FnMut(&Hit) -> bool,
    ) -> Result<Option<Hit>, SceneError> {
        let (index, mut nearest) = (self.ray_cache.current(self)?, None);
        if ray.is_sound() {
            index.traverse_ray(ray, |placed, reach| {
                nearest = self.hit_part(placed, &ray.within(reach), camera, &mut accept).or(nearest);
                nearest.map_or(reach, |hit| hit.distance)
            });
        }
        Ok(nearest)
    }

    fn hit_part(
        &self,
        placed: &TlasInstance,
        ray: &Ray,
        camera: &Camera,
        accept: &mut impl FnMut(&Hit) -> bool,
    ) -> Option<Hit> {
        let &TlasInstance { node: handle, part, instance, world, ref shape } = placed;
        let node = self.nodes.get(handle)?;
        let world = node.billboard.map_or(world, |billboard| billboard.turned(&world, camera));
        let bvh = shape.bvh(node, self.meshes.get(node.parts[part].mesh)?);
        let in_world = |place: usize| Triangle(bvh.triangles[place].map(|corner| world.apply(widen(corner))));
        let mut nearest = None;
        let mut offer = |place: usize, barycentrics, distance, reach| {
            // The translation is left out, since it would round the edges of a distant triangle.
            let turned = Triangle(bvh.triangles[place].map(|corner| world.linear * widen(corner)));
            let normal = (if world.mirrors() { -turned.normal() } else { turned.normal() }).into();
            let (triangle, position) =
                (bvh.tree.order[place] as usize, (turned.at(barycentrics) + world.translation).into());
            let hit = Hit { node: handle, part, instance, triangle, barycentrics, distance, position, normal };
            nearest = Some(hit).filter(&mut *accept).or(nearest);
            nearest.map_or(reach, |hit| hit.distance)
        };
        if let Some(local) = ray.relative_to(&world) {
            bvh.each_hit(&local, offer);
        } else {
            // A mesh that is scaled flat is still drawn, but its transform has no inverse to take the ray into its
            // space.
            (0..bvh.triangles.len()).fold(ray.reach, |reach, place| {
                let hit = ray.within(reach).hit_triangle(in_world(place).0.map(Into::into));
                hit.map_or(reach, |hit| offer(place, hit.barycentrics, hit.distance, reach))
            });
        }
        nearest
    }
}

impl View {
    /// The ray through a place in a picture of `size`, from the near plane to the far one.
    ///
    /// `pixel` counts from the top left corner, so the first pixel's centre is `[0.5, 0.5]`.
    #[doc(alias = "unproject")]
    pub fn ray(&self, pixel: [f64; 2], size: [u32; 2]) -> Ray {
        let [width, height] = size.map(f64::from);
        let lens = Lens::new(&self.camera.projection, width / height);
        let offset = |depth: f64| {
            let point = lens.point([pixel[0] / width, pixel[1] / height], depth);
            self.camera.orientation() * Vector3::new(point.x, -point.y, -point.z)
        };
        let direction = if lens.is_perspective { offset(1.0).into() } else { self.camera.forward() };
        Ray::new((Vector3::from(self.camera.position) + offset(lens.near)).into(), direction)
            .within(lens.far - lens.near)
    }
}
