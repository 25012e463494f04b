//! The two levels of the scene's BVH, flattened into the buffers of `path_tracing/scene.glsl`.

use std::sync::Arc;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::Stored;
use crate::error::Result;
use crate::geometry::{Bvh, Bvh4, Link, Mesh};
use crate::gpu_scene::{GpuScene, MaterialFeatures, ShadingModel};
use crate::graph::Graph;
use crate::math::Affine;
use crate::scene::{Material, Scene};
use crate::shaders::{Bvh4Node, TracedEmitter, TracedInstance, TracedTriangle, TracedVertex};

const LEAF: u32 = 1 << 31;
const TRIANGLES: &str = "the path tracer's triangles";

pub(crate) struct Geometry {
    /// What positions are relative to.
    pub center: Vector3<f64>,
    pub boxes: Stored<Bvh4Node>,
    pub instances: Stored<TracedInstance>,
    pub triangles: Stored<TracedTriangle>,
    pub vertices: Stored<TracedVertex>,
    pub emitters: Stored<TracedEmitter>,
    pub emitter_count: u32,
    pub emitter_power: f32,
    /// Those of each material that is in use.
    pub features: Vec<MaterialFeatures>,
}

#[derive(Default)]
struct Lists {
    boxes: Vec<Bvh4Node>,
    instances: Vec<TracedInstance>,
    triangles: Vec<TracedTriangle>,
    vertices: Vec<TracedVertex>,
    /// Each with the power of all up to it.
    emitters: Vec<(TracedEmitter, f64)>,
}

impl Geometry {
    pub fn new(graph: &mut Graph, scene: &Scene, gpu_scene: &GpuScene) -> Result<Self> {
        let index = scene.ray_index()?;
        let (mut lists, mut shapes, mut features) = (Lists::default(), FxHashMap::default(), FxHashMap::default());
        lists.add_tree(&index.tree, 0);
        for placed in index.tree.order.iter().map(|&item| &index.placed[item as usize]) {
            let node = scene.get(placed.node)?;
            let part = node.parts[placed.part];
            let (mesh, material) = (scene.get(part.mesh)?, scene.get(part.material)?);
            let (root, first) = match shapes.get(&Arc::as_ptr(&placed.shape)) {
                Some(&known) => known,
                None => {
                    Stored::<TracedTriangle>::check_count(
                        graph,
                        TRIANGLES,
                        lists.triangles.len() + mesh.primitive_count(),
                    )?;
                    let posed = placed.shape.posed_directions(node, mesh);
                    let added = lists.add_shape(placed.shape.bvh(node, mesh), mesh, posed);
                    *shapes.entry(Arc::as_ptr(&placed.shape)).or_insert(added)
                }
            };
            let world = Affine { translation: placed.world.translation - index.center, ..placed.world };
            // What is scaled to nothing is in no layer.
            let (inverse, layers) = match world.inverse() {
                Some(inverse) => (inverse, gpu_scene.transforms.inherited(placed.node.index()).layers),
                None => (Affine::IDENTITY, 0),
            };
            let own = features.entry(part.material).or_insert_with(|| MaterialFeatures::of(material));
            let flags =
                [!own.double_sided, own.masked, own.blended, own.shading == ShadingModel::Unlit, world.mirrors()];
            if own.emissive {
                lists.add_emitters(first..first + mesh.primitive_count() as u32, &world, material);
            }
            lists.instances.push(TracedInstance {
                to_mesh: rows(&inverse),
                to_scene: rows(&world),
                root,
                material: part.material.index() as u32,
                flags: flags.into_iter().rfold(0, |bits, flag| bits << 1 | u32::from(flag)),
                layers,
            });
        }

        let power = lists.emitters.last().map_or(0.0, |(_, power)| *power);
        let share = |&(emitter, sum): &(_, f64)| TracedEmitter { shares: (sum / power) as f32, ..emitter };
        let emitters: Vec<_> = lists.emitters.iter().map(share).collect();
        Ok(Self {
            center: index.center,
            boxes: Stored::new(graph, "the path tracer's boxes", &lists.boxes)?,
            instances: Stored::new(graph, "the path tracer's instances", &lists.instances)?,
            triangles: Stored::new(graph, TRIANGLES, &lists.triangles)?,
            vertices: Stored::new(graph, "the path tracer's vertices", &lists.vertices)?,
            emitters: Stored::new(graph, "the path tracer's emitters", &emitters)?,
            emitter_count: emitters.len() as u32,
            emitter_power: power as f32,
            features: features.into_values().collect(),
        })
    }
}

impl Lists {
    /// Returns its root.
    fn add_tree(&mut self, tree: &Bvh4, first_item: u32) -> u32 {
        let root = self.boxes.len() as u32;
        let link = |Link { first, count }| match count {
            Link::INNER => root + first,
            _ => LEAF | (first_item + first) << 3 | count,
        };
        let nodes = tree.nodes.iter();
        self.boxes
            .extend(nodes.map(|node| Bvh4Node { planes: bytemuck::cast(node.planes), links: node.children.map(link) }));
        if tree.nodes.is_empty() {
            self.boxes.push(Bvh4Node { planes: [[0.0; 4]; 6], links: [LEAF; 4] });
        }
        root
    }

    /// Returns its root, and its first triangle. `posed` has each vertex's normal and tangent.
    fn add_shape(&mut self, bvh: &Bvh, mesh: &Mesh, posed: Option<Vec<[[f32; 3]; 2]>>) -> (u32, u32) {
        let (first_triangle, first_vertex) = (self.triangles.len() as u32, self.vertices.len() as u32);
        self.triangles.extend(bvh.triangles.iter().zip(&bvh.tree.order).map(|(&[a, b, c], &face)| {
            let [a_vertex, b_vertex, c_vertex] =
                mesh.indices.as_chunks().0[face as usize].map(|index: u32| first_vertex + index);
            TracedTriangle { a, a_vertex, b, b_vertex, c, c_vertex }
        }));
        self.vertices.extend((0..mesh.positions.len()).map(|vertex| {
            let [x, y, z, hand] = mesh.tangents.get(vertex).copied().unwrap_or_default();
            let at_rest = [mesh.normals.get(vertex).copied().unwrap_or_default(), [x, y, z]];
            let [normal, tangent] = posed.as_ref().map_or(at_rest, |posed| posed[vertex]).map(Vector3::from);
            TracedVertex {
                normal: normal.push(0.0).into(),
                tangent: tangent.push(hand).into(),
                uvs: bytemuck::cast(mesh.uvs.each_ref().map(|uvs| uvs.get(vertex).copied().unwrap_or_default())),
                color: mesh.colors.get(vertex).copied().unwrap_or([1.0; 4]),
            }
        }));
        (self.add_tree(&bvh.tree, first_triangle), first_triangle)
    }

    /// Those of the instance that is added next.
    fn add_emitters(&mut self, triangles: std::ops::Range<u32>, world: &Affine, material: &Material) {
        let (instance, radiance) = (self.instances.len() as u32, material.emissive.into_iter().fold(0.0, f32::max));
        for triangle in triangles {
            let TracedTriangle { a, b, c, .. } = self.triangles[triangle as usize];
            let [a, b, c] = [a, b, c].map(|corner| world.linear * Vector3::from(corner).cast());
            let power = 0.5 * (b - a).cross(&(c - a)).norm() * f64::from(radiance);
            let before = self.emitters.last().map_or(0.0, |(_, sum)| *sum);
            self.emitters
                .extend((power > 0.0).then_some((TracedEmitter { instance, triangle, shares: 0.0 }, before + power)));
        }
    }
}

fn rows(affine: &Affine) -> [[f32; 4]; 3] {
    let columns = affine.columns();
    std::array::from_fn(|row| columns.map(|column| column[row] as f32))
}
