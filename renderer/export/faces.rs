//! The body of the OBJ file.

use std::fmt;

use rustc_hash::FxHashSet;

use super::library::Library;
use super::{ExportError, Names, Warnings, statement};
use crate::geometry::{Mesh, Topology, widen};
use crate::math::Affine;
use crate::math::color::srgb_from_linear;
use crate::scene::{Scene, SceneError};

/// Writes an object for each instance of each visible node that has parts.
pub fn write(scene: &Scene, library: &mut Library, warnings: &mut Warnings) -> Result<String, ExportError> {
    let mut nodes = Vec::new();
    scene.visit_visible(|handle, _, world| nodes.push((handle, *world)));
    let (mut body, mut names, mut checked) = (Body::default(), Names::default(), FxHashSet::default());
    for (handle, world) in nodes {
        let node = scene.get(handle)?;
        let blame = |cause: String| SceneError::blame(node, handle.index(), cause);
        node.check().map_err(blame)?;
        if node.billboard.is_some() {
            warnings.lost("node", &node.name, "a billboard's turning");
        }
        for world in node.placements(&world).filter(|_| !node.parts.is_empty()) {
            statement(&mut body.text, "o", [names.unique(&node.name, "object")]);
            for part in &node.parts {
                let mesh = scene.get(part.mesh).map_err(|cause| blame(cause.to_string()))?;
                if checked.insert(part.mesh) {
                    mesh.validate().map_err(|cause| SceneError::blame(mesh, part.mesh.index(), cause))?;
                    note_losses(mesh, warnings);
                }
                if node.poses(mesh) {
                    warnings.lost("node", &node.name, "its pose");
                }
                statement(&mut body.text, "usemtl", [library.name_of(part.material, warnings)?]);
                body.add(mesh, &world);
            }
        }
    }
    Ok(body.text)
}

fn note_losses(mesh: &Mesh, warnings: &mut Warnings) {
    if !mesh.uvs[1].is_empty() {
        warnings.lost("mesh", &mesh.name, "second texture coordinates");
    }
    if mesh.colors.iter().any(|color| color[3] != 1.0 || color.iter().any(|value| !(0.0..=1.0).contains(value))) {
        warnings.lost("mesh", &mesh.name, "the alpha of vertex colours, or values outside 0 to 1");
    }
}

#[derive(Default)]
struct Body {
    text: String,
    /// How many positions, texture coordinates and normals have been written.
    counts: [usize; 3],
}

impl Body {
    fn add(&mut self, mesh: &Mesh, world: &Affine) {
        for (vertex, &position) in mesh.positions.iter().enumerate() {
            let color = mesh.colors.get(vertex).into_iter().flat_map(|color| &color[..3]);
            let color = color.map(|value| f64::from(srgb_from_linear(value.clamp(0.0, 1.0))));
            statement(&mut self.text, "v", world.apply(widen(position)).iter().copied().chain(color).map(Exact));
        }
        for &[u, v] in &mesh.uvs[0] {
            // OBJ's v grows upwards. It takes double precision to turn it back exactly.
            statement(&mut self.text, "vt", [&u as &dyn fmt::Display, &(1.0 - f64::from(v))]);
        }
        // The cofactor matrix is the inverse transpose up to a factor, and exists for a singular scale too.
        let cofactor = |axis: usize| world.linear.column((axis + 1) % 3).cross(&world.linear.column((axis + 2) % 3));
        let normal_matrix =
            nalgebra::Matrix3::from_columns(&[0, 1, 2].map(cofactor)) * if world.mirrors() { -1.0 } else { 1.0 };
        let normals = if mesh.topology == Topology::Triangles { &mesh.normals[..] } else { &[] };
        for &normal in normals {
            let transformed =
                (normal_matrix * widen(normal)).try_normalize(0.0).filter(|_| world.linear != Affine::IDENTITY.linear);
            statement(&mut self.text, "vn", transformed.map_or(normal, |transformed| transformed.cast().into()));
        }

        let own = [mesh.positions.len(), mesh.uvs[0].len(), normals.len()];
        let corner = |index: u32| match ([0, 1, 2].map(|list| self.counts[list] + index as usize + 1), own) {
            ([v, ..], [_, 0, 0]) => format!("{v}"),
            ([v, t, _], [_, _, 0]) => format!("{v}/{t}"),
            ([v, _, n], [_, 0, _]) => format!("{v}//{n}"),
            ([v, t, n], _) => format!("{v}/{t}/{n}"),
        };
        let (keyword, order): (_, &[usize]) = match mesh.topology {
            Topology::Triangles if world.mirrors() => ("f", &[0, 2, 1]),
            Topology::Triangles => ("f", &[0, 1, 2]),
            Topology::Lines => ("l", &[0, 1]),
            Topology::Points => ("p", &[0]),
        };
        for primitive in mesh.indices.chunks(order.len()) {
            statement(&mut self.text, keyword, order.iter().map(|&place| corner(primitive[place])));
        }
        self.counts = [0, 1, 2].map(|list| self.counts[list] + own[list]);
    }
}

/// Formats a number with enough digits to read it back exactly: few for a mesh's own values, and more for one that
/// was moved far from the origin.
struct Exact(f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let single = self.0 as f32;
        // An importer subtracts a centre from large coordinates, so there every digit counts.
        if f64::from(single) == self.0 && self.0.abs() < 64.0 { single.fmt(formatter) } else { self.0.fmt(formatter) }
    }
}
