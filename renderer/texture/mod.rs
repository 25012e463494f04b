//! Images: decoding, mipmaps and encoding.

#[cfg(feature = "images")]
mod blocks;
mod coverage;
mod decode;
mod downsample;
mod encode;
mod error;
mod image;
mod live;
mod mipmap;
mod source;
mod texel;

pub use self::image::{Image, Pixels};
pub(crate) use decode::MAX_PIXELS;
#[cfg(feature = "obj")]
pub(crate) use encode::write_atomically;
pub use error::ImageError;
pub(crate) use mipmap::{BlockFormat, MipChain, MipLevel, MipOptions, TexelFormat};
pub use source::Texture;
