//! Text in whichever encoding it was saved, and its lines and numbers.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or UTF-32, with a byte-order mark or without, and otherwise Windows-1252.
/// Padding at the end is left out.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Without a mark, the zeros round an ASCII first character tell (RFC 4627, section 3).
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => UTF_16LE.decode(bytes).0,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => UTF_16BE.decode(bytes).0,
        _ => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::Borrowed),
    };
    match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) => trim(&text).to_owned().into(),
    }
}

fn utf32(bytes: &[u8], code_point: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character = |&unit| char::from_u32(code_point(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// DOS ends a file with Ctrl-Z.
fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(|c: char| matches!(c, '\0' | '\x1a') || c.is_whitespace())
}

/// Each line without the spaces round it, and its number from 1. Lines may end as on Unix, Windows
/// or the classic Mac OS.
pub fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Joining files leaves byte-order marks in the middle.
    lines.map(|line| line.trim_start_matches('\u{feff}').trim()).zip(1..)
}

/// A number as C, Fortran or a continental locale prints it.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = word.to_ascii_lowercase().replace(',', ".").replace('\u{2212}', "-");
        if word.contains(".#") || word.trim_start_matches(['-', '+']).starts_with("nan") {
            return Some(f64::NAN);
        }
        word.strip_suffix('f').unwrap_or(&word).replace('d', "e").parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in ["o café €", "\u{feff}o café €\n\0\0"] {
            let encodings: [Vec<u8>; 6] = [
                text.into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
                b"o caf\xe9 \x80\x1a".into(),
            ];
            encodings.iter().for_each(|bytes| assert_eq!(decode(bytes), "o café €"));
        }
    }
}
