//! Imports glTF's skins.

use rustc_hash::FxHashMap;

use super::asset::Asset;
use super::{label, lookup, schema};
use crate::geometry::Mesh;
use crate::import::support::{Warnings, Within};
use crate::math::Affine;
use crate::scene::{Handle, Joint, Node, Scene, Skin};

/// Gives each of `nodes`, which has an entry for each of the file's, the skin that it names.
pub fn add_all(
    scene: &mut Scene,
    asset: &Asset,
    nodes: &[Option<Handle<Node>>],
    warnings: &mut Warnings,
) -> Result<(), String> {
    let document = asset.document;
    let mut skins = vec![None; document.skins.len()];
    let mut last_joints = FxHashMap::default();
    for (index, (json, &node)) in document.nodes.iter().zip(nodes).enumerate() {
        let Some((number, node)) = json.skin.map(|skin| skin as usize).zip(node) else { continue };
        let place = || label("node", index, Some(&json.name));
        let skin = lookup(&document.skins, "skin", number).within(place)?;
        let meshes = scene.get(node).within(place)?.parts.iter().map(|part| part.mesh);
        let last_joint =
            meshes.filter_map(|mesh| *last_joints.entry(mesh).or_insert_with(|| last_joint(scene, mesh))).max();
        match last_joint {
            Some(joint) if joint as usize >= skin.joints.len() => {
                let count = skin.joints.len();
                return Err(format!(
                    "{}: its mesh follows joint {joint}, but skin {number} has {count} joints",
                    place()
                ));
            }
            Some(_) => {}
            None => {
                warnings.add(format_args!("{}: it has a skin but no weights, and is drawn as it is", place()));
                continue;
            }
        }
        if skins[number].is_none() {
            skins[number] =
                Some(scene.add(read(skin, asset, nodes).within(|| label("skin", number, Some(&skin.name)))?));
        }
        scene.get_mut(node).within(place)?.skin = skins[number];
    }
    Ok(())
}

fn last_joint(scene: &Scene, mesh: Handle<Mesh>) -> Option<u32> {
    scene.get(mesh).ok()?.influences.iter().flat_map(|influences| influences.iter()).map(|(joint, _)| joint).max()
}

fn read(json: &schema::Skin, asset: &Asset, nodes: &[Option<Handle<Node>>]) -> Result<Skin, String> {
    let matrices = json.inverse_bind_matrices.map(|index| asset.accessor(index)?.floats::<16>(None)).transpose()?;
    let joint = |(number, &node): (usize, &usize)| {
        let node = lookup(nodes, "node", node)?.ok_or_else(|| format!("joint {number} is in no scene"))?;
        let Some(matrices) = &matrices else { return Ok(Joint { node, inverse_bind: Affine::IDENTITY.columns() }) };
        let too_few = || format!("it has {} joints, but {} inverse bind matrices", json.joints.len(), matrices.len());
        let inverse_bind: [[f64; 4]; 4] = bytemuck::cast(matrices.get(number).ok_or_else(too_few)?.map(f64::from));
        if !Affine::from_columns(&inverse_bind).is_finite() {
            return Err(format!("inverse bind matrix {number} is not finite"));
        }
        Ok(Joint { node, inverse_bind })
    };
    let joints = json.joints.iter().enumerate().map(joint).collect::<Result<_, String>>()?;
    Ok(Skin { name: json.name.clone(), ..Skin::new(joints) })
}
