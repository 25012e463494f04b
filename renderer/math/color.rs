//! Conversions between linear light, which the renderer works in, and sRGB (IEC 61966-2-1).

/// Decodes one sRGB channel, from 0 to 1.
pub fn linear_from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

/// Encodes one linear channel, from 0 to 1.
pub fn srgb_from_linear(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// The linear colour of an sRGB colour written as `0xRRGGBB`.
///
/// ```
/// let [red, green, blue] = ashlar::color::hex(0xff_bc_00);
/// assert!(red == 1.0 && (green - 0.5).abs() < 0.005 && blue == 0.0);
/// ```
pub fn hex(rgb: u32) -> [f32; 3] {
    let [_, channels @ ..] = rgb.to_be_bytes();
    channels.map(|channel| linear_from_srgb(f32::from(channel) / 255.0))
}
