//! Works out which meshes, materials and images a scene needs, and reads them in parallel.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::asset::Asset;
use super::hierarchy::Tree;
use super::primitive::Geometry;
use super::schema::{self, Document};
use super::{images, label, lookup, material, variants};
use crate::geometry::Mesh;
use crate::import::support::repair::finish_mesh;
use crate::import::support::{Stage, Warnings, Within};
use crate::scene::{Handle, Material, Part, Scene, VariantMapping};
use crate::texture::Texture;

/// Maps the file's material indices to handles. `None` is glTF's default material.
pub type MaterialHandles = BTreeMap<Option<usize>, Handle<Material>>;

/// Adds what the nodes of `tree` draw to `scene`, and returns the parts of each of the file's meshes.
pub fn add_all(
    scene: &mut Scene,
    asset: &Asset,
    tree: &Tree,
    warnings: &mut Warnings,
) -> Result<(Vec<Vec<VariantMapping>>, MaterialHandles), String> {
    let document = asset.document;
    let plan = Plan::new(document, tree, warnings)?;
    let images = plan.images(document)?;
    let stage = Stage::begin(asset.load, "decoding", images.len() + plan.jobs.len());
    let (decoded, meshes) = rayon::join(
        || in_parallel(&images, &stage, |&image, warnings| images::decode(asset, image, warnings)),
        || in_parallel(&plan.jobs, &stage, |job, warnings| job.read(asset, warnings)),
    );

    let mut textures = vec![None; document.images.len()];
    for (&image, outcome) in images.iter().zip(decoded) {
        let (texture, own_warnings) = outcome?;
        warnings.add_within(own_warnings, || label("image", image, document.images[image].name.as_deref()));
        textures[image] = texture.map(|texture| scene.add(texture));
    }
    let materials = plan.add_materials(scene, document, &textures, warnings)?;
    let mut handles = Vec::with_capacity(meshes.len());
    for (job, outcome) in plan.jobs.iter().zip(meshes) {
        let (mesh, own_warnings) = outcome.within(|| job.place(document))?;
        warnings.add_within(own_warnings, || job.place(document));
        handles.push((!mesh.indices.is_empty()).then(|| scene.add(mesh)));
    }

    let mut parts = vec![Vec::new(); document.meshes.len()];
    let part =
        |MeshAndMaterial { job, material }| handles[job].map(|mesh| Part { mesh, material: materials[&material] });
    for PrimitiveUse { mesh, default, variants } in plan.uses {
        let variants = variants.into_iter().filter_map(|(variant, planned)| Some((variant, part(planned)?))).collect();
        parts[mesh].extend(part(default).map(|default| VariantMapping { default, variants }));
    }
    Ok((parts, materials))
}

/// Keeps the outcomes in order, so that warnings and faults do not depend on the threads' timing.
fn in_parallel<I: Sync, T: Send>(
    inputs: &[I],
    stage: &Stage,
    work: impl Fn(&I, &mut Warnings) -> Result<T, String> + Sync,
) -> Vec<Result<(T, Warnings), String>> {
    let run = |input| {
        let mut warnings = Warnings::default();
        let output = work(input, &mut warnings);
        stage.step();
        Ok((output?, warnings))
    };
    // Items differ a thousandfold in size, so each is a task of its own.
    inputs.par_iter().with_max_len(1).map(run).collect()
}

#[derive(Default)]
struct Plan {
    jobs: Vec<MeshJob>,
    /// Each job's index, keyed by its geometry and by whether tangents follow the second set of texture
    /// coordinates.
    job_numbers: FxHashMap<(Geometry, bool), usize>,
    uses: Vec<PrimitiveUse>,
    /// `None` is glTF's default material.
    materials: BTreeSet<Option<usize>>,
}

#[derive(Clone, Copy)]
struct PrimitiveIndex {
    mesh: usize,
    primitive: usize,
}

/// One mesh to read.
struct MeshJob {
    geometry: Geometry,
    normal_mapped: Option<u8>,
    /// The first mesh and primitive that use it.
    origin: PrimitiveIndex,
}

/// One primitive of one of the file's meshes.
struct PrimitiveUse {
    mesh: usize,
    default: MeshAndMaterial,
    variants: Vec<(usize, MeshAndMaterial)>,
}

/// A material, and the mesh that has the coordinates and tangents which it needs.
struct MeshAndMaterial {
    job: usize,
    material: Option<usize>,
}

impl Plan {
    fn new(document: &Document, tree: &Tree, warnings: &mut Warnings) -> Result<Self, String> {
        let mut is_used = vec![false; document.meshes.len()];
        for &index in &tree.order {
            let node = &document.nodes[index];
            if let Some(mesh) = node.mesh.map(|mesh| mesh as usize) {
                lookup(&document.meshes, "mesh", mesh).within(|| label("node", index, Some(&node.name)))?;
                is_used[mesh] = true;
            }
        }

        let mut plan = Self::default();
        for (mesh, json) in document.meshes.iter().enumerate().filter(|(mesh, _)| is_used[*mesh]) {
            for (number, primitive) in json.primitives.iter().enumerate() {
                let place = || primitive_label(document, mesh, number);
                let origin = PrimitiveIndex { mesh, primitive: number };
                let mut pair = |material| plan.pair(document, origin, material).within(place);
                let Some(default) = pair(primitive.material)? else {
                    warnings.add(format_args!("{}: it has no POSITION, and was left out", place()));
                    continue;
                };
                let mut variants = Vec::new();
                for (variant, material) in variants::materials_of(primitive, document).within(place)? {
                    variants.extend(pair(Some(material))?.map(|planned| (variant, planned)));
                }
                plan.uses.push(PrimitiveUse { mesh, default, variants });
            }
        }
        Ok(plan)
    }

    /// Plans to draw a mesh's primitive with `material`, unless it has no positions.
    fn pair(
        &mut self,
        document: &Document,
        origin: PrimitiveIndex,
        material: Option<usize>,
    ) -> Result<Option<MeshAndMaterial>, String> {
        let surface = material.map(|index| lookup(&document.materials, "material", index)).transpose()?;
        let uv_sets = surface.map_or([0, 1], schema::Material::uv_sets);
        let Some(geometry) = Geometry::of(&document.meshes[origin.mesh].primitives[origin.primitive], uv_sets)? else {
            return Ok(None);
        };
        // Tangents do no harm where they are not needed, but can follow only one set.
        let normal_mapped = surface.and_then(schema::Material::normal_mapped);
        let job = *self.job_numbers.entry((geometry.clone(), normal_mapped == Some(1))).or_insert_with(|| {
            self.jobs.push(MeshJob { geometry, normal_mapped, origin });
            self.jobs.len() - 1
        });
        self.jobs[job].normal_mapped = self.jobs[job].normal_mapped.or(normal_mapped);
        self.materials.insert(material);
        Ok(Some(MeshAndMaterial { job, material }))
    }

    fn images(&self, document: &Document) -> Result<Vec<usize>, String> {
        let mut images = BTreeSet::new();
        for &index in self.materials.iter().flatten() {
            let material = &document.materials[index];
            for (_, info) in material.textures() {
                images.extend(info.image(document).within(|| label("material", index, Some(&material.name)))?);
            }
        }
        Ok(images.into_iter().collect())
    }

    fn add_materials(
        &self,
        scene: &mut Scene,
        document: &Document,
        textures: &[Option<Handle<Texture>>],
        warnings: &mut Warnings,
    ) -> Result<MaterialHandles, String> {
        let default = schema::Material::default();
        let add = |&index: &Option<usize>| {
            let json = index.map_or(&default, |index| &document.materials[index]);
            let place = || label("material", index.unwrap_or_default(), Some(&json.name));
            let mut own_warnings = Warnings::default();
            let material = material::convert(json, document, textures, &mut own_warnings).within(place)?;
            material.check().within(place)?;
            warnings.add_within(own_warnings, place);
            Ok((index, scene.add(material)))
        };
        self.materials.iter().map(add).collect()
    }
}

impl MeshJob {
    fn read(&self, asset: &Asset, warnings: &mut Warnings) -> Result<Mesh, String> {
        let mut mesh = self.geometry.read(asset, warnings)?;
        let json = &asset.document.meshes[self.origin.mesh];
        mesh.name = json.name.clone().unwrap_or_default();
        for (number, target) in mesh.morph_targets.iter_mut().enumerate() {
            target.name = json.extras["targetNames"][number].as_str().unwrap_or_default().into();
        }
        finish_mesh(&mut mesh, self.normal_mapped, warnings).map_err(|fault| fault.to_string())?;
        Ok(mesh)
    }

    fn place(&self, document: &Document) -> String {
        primitive_label(document, self.origin.mesh, self.origin.primitive)
    }
}

fn primitive_label(document: &Document, mesh: usize, primitive: usize) -> String {
    format!("{}, primitive {primitive}", label("mesh", mesh, document.meshes[mesh].name.as_deref()))
}
