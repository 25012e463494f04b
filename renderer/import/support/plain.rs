//! Helpers for formats that hold bare geometry, with no transforms and no materials.

use nalgebra::Vector3;

use super::repair::finish_mesh;
use super::{Warnings, Within};
use crate::geometry::Mesh;
use crate::math::Bounds;
use crate::scene::{Alpha, Material, Node, Part, Scene};

/// How many of its own radii a mesh may be from its origin. That costs 6 of an `f32`'s 24 bits.
pub const MAX_RADII_FROM_ORIGIN: f64 = 64.0;

/// Chooses a mesh's origin. Survey coordinates do not fit in `f32` vertices, so the offset goes into a node. The
/// result is `preferred`, unless that is more than `radii` from the bounds.
pub fn origin_near(bounds: &Bounds, preferred: [f64; 3], radii: f64) -> [f64; 3] {
    let distance = (Vector3::from(bounds.center()) - Vector3::from(preferred)).norm();
    if !bounds.is_empty() && distance.is_finite() && distance > radii * bounds.radius() {
        bounds.center()
    } else {
        preferred
    }
}

/// Returns an origin that suits `positions`, and the positions relative to it.
pub fn recenter(positions: &[[f64; 3]]) -> ([f64; 3], Vec<[f32; 3]>) {
    let finite = positions.iter().copied().filter(|position| position.iter().all(|value| value.is_finite()));
    let origin = origin_near(&Bounds::around(finite), [0.0; 3], MAX_RADII_FROM_ORIGIN);
    let offset = |position: &[f64; 3]| std::array::from_fn(|axis| (position[axis] - origin[axis]) as f32);
    (origin, positions.iter().map(offset).collect())
}

/// Returns the material for a mesh whose file gives it none. Vertex colours are shown as they are.
pub fn default_material(mesh: &Mesh) -> Material {
    let mut material = if mesh.colors.is_empty() { Material::default() } else { Material::dielectric([1.0; 3], 0.5) };
    if mesh.colors.iter().any(|&[.., alpha]| alpha < 1.0) {
        material.alpha = Alpha::Blend;
    }
    material.with_double_sided(true)
}

/// Repairs the meshes, and adds a node that draws those which are not empty.
pub fn add_node(
    scene: &mut Scene,
    mut node: Node,
    parts: impl IntoIterator<Item = (Mesh, Material)>,
    warnings: &mut Warnings,
) -> Result<(), String> {
    for (mut mesh, material) in parts.into_iter().filter(|(mesh, _)| !mesh.indices.is_empty()) {
        mesh.name.clone_from(&node.name);
        finish_mesh(&mut mesh, None, warnings).within(|| "its mesh")?;
        if !mesh.indices.is_empty() {
            node.parts.push(Part { mesh: scene.add(mesh), material: scene.add(material) });
        }
    }
    if !node.parts.is_empty() {
        scene.add(node);
    }
    Ok(())
}
