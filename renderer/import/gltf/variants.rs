//! `KHR_materials_variants`.

use super::lookup;
use super::schema::{Document, Primitive};
use crate::scene::{Handle, Node, VariantBinding, VariantMapping};

/// Each variant that gives `primitive` a material, and that material.
pub fn materials_of(primitive: &Primitive, document: &Document) -> Result<Vec<(usize, usize)>, String> {
    let mappings = primitive.extensions.variants.mappings.iter();
    let pairs = mappings.flat_map(|mapping| mapping.variants.iter().map(|&variant| (variant, mapping.material)));
    pairs.map(|pair| lookup(&document.extensions.variants.variants, "variant", pair.0).map(|_| pair)).collect()
}

/// The variants' names. One that is missing or taken gets its number, so that each can be chosen.
pub fn names(document: &Document) -> Vec<String> {
    let mut taken = rustc_hash::FxHashSet::default();
    let variants = document.extensions.variants.variants.iter().enumerate();
    variants
        .map(|(number, variant)| match variant.name.as_str() {
            "" => number.to_string(),
            name if taken.insert(name) => name.to_owned(),
            name => format!("{name} {number}"),
        })
        .collect()
}

/// `parts` has an entry for each of the file's meshes, and `nodes` for each of its nodes.
pub fn variant_bindings(
    document: &Document,
    parts: &[Vec<VariantMapping>],
    nodes: &[Option<Handle<Node>>],
) -> Vec<VariantBinding> {
    let drawn = document.nodes.iter().zip(nodes).filter_map(|(json, &node)| node.zip(json.mesh));
    drawn
        .flat_map(|(node, mesh)| {
            let varied = parts
                .get(mesh as usize)
                .into_iter()
                .flatten()
                .enumerate()
                .filter(|(_, mapping)| !mapping.variants.is_empty());
            varied.map(move |(index, mapping)| VariantBinding { node, index, mapping: mapping.clone() })
        })
        .collect()
}
