//! glTF 2.0, as `.gltf` and `.glb`. Only what the chosen scene uses is read.

mod accessor;
mod animation;
mod asset;
mod container;
mod deformers;
mod draco;
mod hierarchy;
mod images;
mod keys;
mod lobes;
mod material;
mod material_schema;
mod matrix;
mod meshopt;
mod node;
mod opaque;
mod parts;
mod pointer;
mod primitive;
mod schema;
mod skin;
mod uri;
mod variants;

use self::asset::Asset;
use self::hierarchy::Tree;
use self::schema::Document;
use super::Imported;
use super::support::{Load, Stage, Warnings};
use crate::scene::Scene;

const SUPPORTED_EXTENSIONS: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

pub(super) fn import(bytes: Vec<u8>, load: &Load) -> Result<Imported, String> {
    let (mut scene, mut warnings) = (Scene::new(), Warnings::default());
    let parsing = Stage::begin(load, "parsing", 1);
    let (document, binary_chunk) = container::parse(&bytes)?;
    check_features(&document, &mut warnings)?;
    let asset = Asset::open(&document, binary_chunk, load)?;
    let tree = Tree::of_chosen_scene(&document, load, &mut warnings)?;
    parsing.step();

    let (parts, materials) = parts::add_all(&mut scene, &asset, &tree, &mut warnings)?;
    opaque::make_opaque(&mut scene, &document, &parts, &materials);

    let building = Stage::begin(load, "building", 1);
    let nodes = node::add_all(&mut scene, &asset, &tree, &parts, &mut warnings)?;
    let cameras = node::cameras_in_order(&mut scene, &document, &nodes, &mut warnings);
    skin::add_all(&mut scene, &asset, &nodes, &mut warnings)?;
    animation::add_all(&mut scene, &asset, &nodes, &materials, &mut warnings)?;
    building.step();
    let (variants, variant_bindings) =
        (variants::names(&document), variants::variant_bindings(&document, &parts, &nodes));
    Ok(Imported { scene, cameras, warnings, variants, variant_bindings })
}

fn check_features(document: &Document, warnings: &mut Warnings) -> Result<(), String> {
    let unsupported = |names: &[String]| -> Vec<_> {
        names.iter().filter(|name| !SUPPORTED_EXTENSIONS.contains(&name.as_str())).cloned().collect()
    };
    let required = unsupported(&document.extensions_required);
    if !required.is_empty() {
        return Err(format!("it requires an extension that is not supported: {}", required.join(", ")));
    }
    for name in unsupported(&document.extensions_used) {
        warnings.add(format_args!("the extension {name} is not supported, and was ignored"));
    }
    Ok(())
}

/// The item that an index in the file names.
fn lookup<'a, T>(items: &'a [T], kind: &str, index: usize) -> Result<&'a T, String> {
    items.get(index).ok_or_else(|| format!("{kind} {index} does not exist: the file has {}", items.len()))
}

/// An item as messages name it, such as "mesh 3 'wheel'".
fn label(kind: &str, index: usize, name: Option<&str>) -> String {
    match name {
        None | Some("") => format!("{kind} {index}"),
        Some(name) => format!("{kind} {index} '{name}'"),
    }
}
