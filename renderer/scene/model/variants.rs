//! A model's material variants, as in `KHR_materials_variants`.

use crate::scene::{Handle, Model, Node, Part, Scene, SceneError};

/// Binds a [`VariantMapping`] to one part of a node.
#[derive(Clone, Debug)]
pub(crate) struct VariantBinding {
    pub node: Handle<Node>,
    /// The part's index in the node.
    pub index: usize,
    pub mapping: VariantMapping,
}

/// The part that is drawn by default, and under each variant that replaces it.
#[derive(Clone, Debug)]
pub(crate) struct VariantMapping {
    pub default: Part,
    /// Each entry is a variant's index, and the part that it selects.
    pub variants: Vec<(usize, Part)>,
}

impl VariantMapping {
    pub(crate) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        self.variants.iter_mut().map(|(_, part)| part).chain([&mut self.default])
    }
}

impl Scene {
    /// Gives `model` the materials of one of [`Model::variants`], or with `None` those that it was loaded with.
    /// Nodes and parts that have been removed since are skipped.
    ///
    /// ```no_run
    /// # let mut scene = ashlar::Scene::new();
    /// let sofa = scene.load("sofa.glb")?;
    /// scene.select_variant(&sofa, Some("Navy"))?;
    /// # Ok::<(), ashlar::Error>(())
    /// ```
    pub fn select_variant(&mut self, model: &Model, name: Option<&str>) -> Result<(), SceneError> {
        let wanted = name.map(|name| model.variant_number(name)).transpose()?;
        for VariantBinding { node, index, mapping } in &model.variant_bindings {
            let named = mapping.variants.iter().find(|(variant, _)| Some(*variant) == wanted);
            if let Some(part) = self.get_mut(*node).ok().and_then(|node| node.parts.get_mut(*index)) {
                *part = named.map_or(mapping.default, |(_, part)| *part);
            }
        }
        Ok(())
    }
}

impl Model {
    fn variant_number(&self, name: &str) -> Result<usize, SceneError> {
        self.variants.iter().position(|known| known == name).ok_or_else(|| {
            let names: Vec<_> = self.variants.iter().map(|name| format!("'{name}'")).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            SceneError::invalid(format!("variant '{name}'"), format_args!("it does not exist; the model has {known}"))
        })
    }
}
