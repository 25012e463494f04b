use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use crate::import::support::{Load, files};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// The bytes in a data URI, or in the file that `uri` names.
pub fn read(uri: &str, load: &Load) -> Result<Vec<u8>, String> {
    if is_data(uri) {
        return decode_data(uri);
    }
    // Paths should be escaped, but some exporters write them as they are.
    let (unescaped, folder) = (percent_decode_str(uri).decode_utf8_lossy(), files::folder_of(load.path));
    match load.locate(folder, &unescaped).or_else(|| load.locate(folder, uri)) {
        Some(path) => load.read(&path),
        None if uri.contains("://") => Err(format!("'{uri}' is not fetched: put its file beside the model")),
        None => Err(format!("the file '{unescaped}' is missing")),
    }
}

pub fn is_data(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

/// Decodes a data URI (RFC 2397).
fn decode_data(uri: &str) -> Result<Vec<u8>, String> {
    let (header, data) = uri.split_once(',').ok_or("its data URI has no comma")?;
    let unescaped = || percent_decode_str(data);
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Ok(unescaped().collect());
    }
    let unwrapped = || unescaped().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>();
    let decoded = BASE64.decode(data).or_else(|_| BASE64.decode(unwrapped()));
    decoded.map_err(|fault| format!("its data URI is not valid base64: {fault}"))
}
