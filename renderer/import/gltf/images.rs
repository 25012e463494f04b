use super::asset::Asset;
use super::{label, uri};
use crate::import::support::{Warnings, Within};
use crate::texture::Texture;

/// Decodes image `index`, which must exist. A model is still worth seeing without one of its
/// images, so a missing or damaged one is only a warning.
pub fn decode(asset: &Asset, index: usize, warnings: &mut Warnings) -> Result<Option<Texture>, String> {
    let image = &asset.document.images[index];
    let place = || label("image", index, image.name.as_deref());
    let bytes = match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(asset.view(view.value()).within(place)?.bytes.to_vec()),
        (None, Some(uri)) => uri::read(uri, asset.load),
        (None, None) => Err("it has neither a uri nor a bufferView".into()),
    };
    let file_name = image.uri.as_ref().filter(|uri| !uri::is_data(uri));
    let name = image.name.as_ref().or(file_name).cloned().unwrap_or_else(place);
    let texture = bytes.and_then(|bytes| asset.load.texture(name, bytes));
    Ok(texture.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).ok())
}
