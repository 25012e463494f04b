/// Why a scene cannot be changed or drawn as asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// A handle names an item that was removed, or one of another scene.
    #[error("the {kind} handle is stale: its {kind} was removed, or is in another scene")]
    #[non_exhaustive]
    StaleHandle {
        /// What the handle named, such as "mesh".
        kind: &'static str,
    },
    /// A node would become its own ancestor.
    #[error("node '{node}' cannot be put under itself or one of its descendants")]
    #[non_exhaustive]
    Cycle {
        /// The node's name.
        node: String,
    },
    /// An item holds a value that cannot be used.
    #[error("{item}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// The item's kind and name.
        item: String,
        /// What is wrong with it.
        cause: String,
    },
}

impl SceneError {
    pub(crate) fn invalid(item: impl Into<String>, cause: impl ToString) -> Self {
        Self::Invalid { item: item.into(), cause: cause.to_string() }
    }

    /// Creates an error about the item in slot `index` of its store, which is named if it has a name.
    pub(crate) fn blame<T: super::Item>(item: &T, index: usize, cause: impl ToString) -> Self {
        match item.item_name() {
            "" => Self::invalid(format!("{} {index}", T::KIND), cause),
            name => Self::invalid(format!("{} '{name}'", T::KIND), cause),
        }
    }
}

/// Checks that `values` lie in `range`, which NaN never does.
pub(crate) fn check_range(name: &str, values: &[f32], range: std::ops::RangeInclusive<f32>) -> Result<(), String> {
    let Some(value) = values.iter().find(|value| !range.contains(value)) else {
        return Ok(());
    };
    Err(match (*range.start(), *range.end()) {
        (f32::MIN, f32::MAX) => format!("{name} is {value}, but must be finite"),
        (least, f32::INFINITY) => format!("{name} is {value}, but must be at least {least}"),
        (least, f32::MAX) => format!("{name} is {value}, but must be finite and at least {least}"),
        (least, most) => format!("{name} is {value}, but must be from {least} to {most}"),
    })
}
