//! A model's material variants, as in `KHR_materials_variants`.

use crate::scene::{Handle, Model, Node, Part, Scene, SceneError};

/// A part of a node that some variants replace.
#[derive(Clone, Debug)]
pub(crate) struct Switch {
    pub node: Handle<Node>,
    /// Among the node's parts.
    pub index: usize,
    pub choices: Choices,
}

/// What can stand in one part's place.
#[derive(Clone, Debug)]
pub(crate) struct Choices {
    pub default: Part,
    /// Each variant that names another, by its number.
    pub variants: Vec<(usize, Part)>,
}

impl Choices {
    pub(crate) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        self.variants.iter_mut().map(|(_, part)| part).chain([&mut self.default])
    }
}

impl Scene {
    /// Gives `model` the materials of one of [`Model::variants`], or with `None` those that it was
    /// loaded with. Nodes and parts that have been removed since are passed over.
    ///
    /// ```no_run
    /// # let mut scene = ashlar::Scene::new();
    /// let sofa = scene.load("sofa.glb")?;
    /// scene.select_variant(&sofa, Some("Navy"))?;
    /// # Ok::<(), ashlar::Error>(())
    /// ```
    pub fn select_variant(&mut self, model: &Model, name: Option<&str>) -> Result<(), SceneError> {
        let wanted = name.map(|name| model.variant_number(name)).transpose()?;
        for Switch { node, index, choices } in &model.switches {
            let named = choices.variants.iter().find(|(variant, _)| Some(*variant) == wanted);
            if let Some(part) = self.get_mut(*node).ok().and_then(|node| node.parts.get_mut(*index)) {
                *part = named.map_or(choices.default, |(_, part)| *part);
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
