//! Images: decoding, mipmaps and encoding.

/// An image that materials and environments use.
#[derive(Clone, Debug)]
pub struct Texture {
    /// Shown in errors and in captures.
    pub name: String,
}
