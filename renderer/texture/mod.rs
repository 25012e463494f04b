//! Images: decoding, mipmaps and encoding.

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
pub use error::ImageError;
pub(crate) use mipmap::{MipChain, MipLevel, MipOptions, TexelFormat};
pub use source::Texture;
