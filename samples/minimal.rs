//! The smallest program: a mesh, a material and a node, under the built-in sky.

pub mod support;

use ashlar::{Material, Node, Scene, Transform, shapes};
use support::{NoFlags, Sample};

fn main() -> std::process::ExitCode {
    support::run("A glazed ring under the sky", |NoFlags| {
        let mut scene = Scene::new();
        let ring = scene.add(shapes::torus(1.0, 0.4));
        let glaze = scene.add(Material::dielectric([0.8, 0.1, 0.02], 0.15));
        scene.add(Node::mesh(ring, glaze).with_transform(Transform::IDENTITY.rotated([1.0, 0.0, 0.4], 1.0)));
        Ok(Sample::new(scene, [0.0, -0.8, 5.0], [0.0; 3]))
    })
}
