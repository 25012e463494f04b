use std::fmt;

use winit::keyboard::{self, NamedKey};

/// A key, by what it means in the user's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A letter in lower case, a digit or a sign.
    Character(char),
    /// The space bar.
    Space,
    /// Tab.
    Tab,
    /// Enter, or Return.
    Enter,
    /// Either Shift key.
    Shift,
    /// The key that takes a RenderDoc capture.
    F12,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
}

impl Key {
    pub(super) fn from_winit(key: &keyboard::Key) -> Option<Self> {
        Some(match key {
            keyboard::Key::Character(text) => Self::Character(text.to_lowercase().chars().next()?),
            keyboard::Key::Named(NamedKey::Space) => Self::Space,
            keyboard::Key::Named(NamedKey::Tab) => Self::Tab,
            keyboard::Key::Named(NamedKey::Enter) => Self::Enter,
            keyboard::Key::Named(NamedKey::Shift) => Self::Shift,
            keyboard::Key::Named(NamedKey::F12) => Self::F12,
            keyboard::Key::Named(NamedKey::ArrowUp) => Self::Up,
            keyboard::Key::Named(NamedKey::ArrowDown) => Self::Down,
            keyboard::Key::Named(NamedKey::ArrowLeft) => Self::Left,
            keyboard::Key::Named(NamedKey::ArrowRight) => Self::Right,
            _ => return None,
        })
    }
}

/// The name on the key's cap.
impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(character) => formatter.pad(&character.to_uppercase().to_string()),
            named => formatter.pad(&format!("{named:?}")),
        }
    }
}
