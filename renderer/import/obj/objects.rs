//! Adds a node for each object or group, with a part for each of its materials.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::faces::{Batch, Faces};
use super::normalize::Metadata;
use crate::import::support::plain::{MAX_RADII_FROM_ORIGIN, default_material, origin_near};
use crate::import::support::repair::finish_mesh;
use crate::import::support::{Load, Stage, Warnings, Within};
use crate::math::Bounds;
use crate::scene::{MapSlot, Material, Node, Part, Scene};

/// `materials` has an entry for each material name in `metadata`, which is `None` where it is not defined.
pub fn add_all(
    scene: &mut Scene,
    faces: &Faces,
    metadata: &Metadata,
    materials: Vec<Option<Material>>,
    load: &Load,
    warnings: &mut Warnings,
) -> Result<(), String> {
    let objects: Vec<_> = faces.batches.chunk_by(|a, b| a.object == b.object).collect();
    let origins = origins(faces, &objects);
    let stage = Stage::begin(load, "building", faces.batches.len());
    let build = |batch: &Batch, origin| {
        let (mut mesh, mut warnings) = (faces.mesh(batch, origin), Warnings::default());
        mesh.name.clone_from(&metadata.objects.list[batch.object]);
        let normal_map = materials[batch.material].as_ref().and_then(|material| material.map(MapSlot::Normal));
        let finished = finish_mesh(&mut mesh, normal_map.map(|map| map.uv_set), &mut warnings);
        stage.step();
        finished.map(|()| (mesh, warnings))
    };
    let built: Vec<Vec<_>> = (objects.par_iter().zip(&origins))
        .map(|(batches, &origin)| batches.par_iter().map(|batch| build(batch, origin)).collect())
        .collect();

    let mut handles = FxHashMap::default();
    for ((batches, origin), built) in objects.into_iter().zip(origins).zip(built) {
        let mut node = Node::new().with_name(&metadata.objects.list[batches[0].object]).at(origin);
        let place = if node.name.is_empty() { "the model".into() } else { format!("object '{}'", node.name) };
        for (batch, outcome) in batches.iter().zip(built) {
            let (mesh, own_warnings) = outcome.within(|| &place)?;
            warnings.add_within(own_warnings, || &place);
            if mesh.indices.is_empty() {
                continue;
            }
            let defined = materials[batch.material].as_ref();
            let material =
                *handles.entry((batch.material, defined.is_none() && !mesh.colors.is_empty())).or_insert_with(|| {
                    scene.add(
                        defined.cloned().unwrap_or_else(|| {
                            default_material(&mesh).with_name(&metadata.materials.list[batch.material])
                        }),
                    )
                });
            node.parts.push(Part { mesh: scene.add(mesh), material });
        }
        scene.add(node);
    }
    Ok(())
}

/// Objects share one origin where they can, so that their common vertices round alike and leave no cracks.
fn origins(faces: &Faces, objects: &[&[Batch]]) -> Vec<[f64; 3]> {
    let union = |all: Bounds, one: Bounds| all.union(&one);
    let bounds = |batches: &&[Batch]| batches.iter().map(|batch| faces.bounds(batch)).fold(Bounds::EMPTY, union);
    let bounds: Vec<_> = objects.par_iter().map(bounds).collect();
    let shared = origin_near(&bounds.iter().copied().fold(Bounds::EMPTY, union), [0.0; 3], MAX_RADII_FROM_ORIGIN);
    bounds.iter().map(|bounds| origin_near(bounds, shared, MAX_RADII_FROM_ORIGIN * MAX_RADII_FROM_ORIGIN)).collect()
}
