//! The fewest lines: a mesh, a material and a node, under the built-in sky.

pub mod support;

use ashlar::{Material, Node, Scene, shapes};
use support::{NoFlags, Sample};

fn main() -> std::process::ExitCode {
    support::run("A gold ring under the sky", |NoFlags| {
        let mut scene = Scene::new();
        let ring = scene.add(shapes::torus(1.0, 0.4));
        let gold = scene.add(Material::metal([1.0, 0.77, 0.34], 0.25));
        scene.add(Node::mesh(ring, gold));
        Ok(Sample::new(scene, [0.0, 2.0, 3.5], [0.0; 3]))
    })
}
