//! The emissive triangles, with the CDF by which next-event estimation picks one in proportion to its power.

use std::collections::BTreeSet;

use nalgebra::Vector3;

use super::TracedInstance;
use super::blas::Blases;
use crate::error::Result;
use crate::gpu_scene::GpuScene;
use crate::gpu_scene::meshes::is_deformable;
use crate::gpu_scene::table::Table;
use crate::graph::Graph;
use crate::scene::Scene;
use crate::shaders::EmissiveTriangle;

pub(super) struct Emitters {
    pub table: Table<EmissiveTriangle>,
    pub count: u32,
    /// This is the sum of the triangles' areas, each times its material's brightest channel.
    pub total_power: f32,
    instances: BTreeSet<u32>,
    materials_revision: Option<u64>,
}

impl Emitters {
    pub fn new() -> Self {
        let table = Table::new("emissive triangles");
        Self { table, count: 0, total_power: 0.0, instances: BTreeSet::new(), materials_revision: None }
    }

    /// Computes the CDF again if a material or an emissive instance has changed, and uploads the rows that differ.
    pub fn update(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        gpu_scene: &GpuScene,
        blases: &Blases,
        changed: &[u32],
    ) -> Result<()> {
        let revision = Some(scene.materials.revision());
        let mut is_outdated = std::mem::replace(&mut self.materials_revision, revision) != revision;
        for &id in changed {
            is_outdated |= self.instances.remove(&id);
            if TracedInstance::of(gpu_scene, id).is_some_and(|traced| traced.features.emissive) {
                is_outdated |= self.instances.insert(id);
            }
        }
        if !is_outdated {
            return Ok(());
        }

        let (mut triangles, mut total) = (Vec::new(), 0.0);
        for &instance in &self.instances {
            for_each_power(scene, gpu_scene, blases, instance, |triangle, power| {
                total += power;
                triangles.extend((power > 0.0).then_some((instance, triangle, total)));
            })?;
        }
        for (index, &(instance, triangle, sum)) in triangles.iter().enumerate() {
            self.table.set(index, EmissiveTriangle { instance, triangle, cdf: (sum / total) as f32 });
        }
        (self.count, self.total_power) = (triangles.len() as u32, total as f32);
        Ok(self.table.flush(graph)?)
    }
}

/// Calls `visit` with each BLAS triangle of an emissive instance, and its power.
fn for_each_power(
    scene: &Scene,
    gpu_scene: &GpuScene,
    blases: &Blases,
    id: u32,
    mut visit: impl FnMut(u32, f64),
) -> Result<()> {
    let (Some(traced), Some(source)) = (TracedInstance::of(gpu_scene, id), gpu_scene.instances.source(id)) else {
        return Ok(());
    };
    let Some(node) = source.node else { return Ok(()) };
    let part = scene.get(node)?.parts[source.part];
    let (mesh, radiance) = (scene.get(part.mesh)?, scene.get(part.material)?.emissive.into_iter().fold(0.0, f32::max));
    let posed = is_deformable(traced.batch.mesh)
        .then(|| gpu_scene.skinner.posed_positions(scene, &gpu_scene.transforms, node, source.part));
    let (posed, blas) = (posed.transpose()?, blases.of_source(part.mesh.index() as u32));
    let positions = posed.as_ref().unwrap_or(&mesh.positions);
    for (triangle, &face) in blas.triangles.clone().zip(&blas.faces) {
        let corners: [u32; 3] = mesh.indices.as_chunks().0[face as usize];
        let [a, b, c] = corners.map(|vertex| traced.world.linear * Vector3::from(positions[vertex as usize]).cast());
        visit(triangle, 0.5 * (b - a).cross(&(c - a)).norm() * f64::from(radiance));
    }
    Ok(())
}
