//! Materials' maps, as statements and image files.

use std::path::Path;

use super::{ExportError, statement};
use crate::scene::{Alpha, Handle, Map, MapSlot, Material, Scene, UvTransform, Wrap};
use crate::texture::{Image, Pixels, Texture};

/// What goes from a texture into a file.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Color,
    Data,
    /// One channel, written as grey. Readers let such a map replace its factor, so the factor is multiplied in.
    Channel(usize, f32),
}

/// The files that the materials so far have named.
pub struct Images<'a> {
    scene: &'a Scene,
    stem: &'a str,
    files: Vec<(Handle<Texture>, Content)>,
}

impl<'a> Images<'a> {
    pub fn new(scene: &'a Scene, stem: &'a str) -> Self {
        Self { scene, stem, files: Vec::new() }
    }

    pub fn write_maps(
        &mut self,
        text: &mut String,
        material: &Material,
        mut lost: impl FnMut(&str),
    ) -> Result<(), ExportError> {
        for (slot, map) in material.maps() {
            self.scene.get(map.texture)?;
            let uses: &[_] = match slot {
                MapSlot::BaseColor if material.alpha == Alpha::Opaque => &[("map_Kd", Content::Color)],
                MapSlot::BaseColor => &[("map_Kd", Content::Color), ("map_d", Content::Color)],
                MapSlot::MetallicRoughness => &[
                    ("map_Pr", Content::Channel(1, material.roughness)),
                    ("map_Pm", Content::Channel(2, material.metallic)),
                ],
                MapSlot::Normal => &[(&*format!("norm -bm {}", material.normal_scale), Content::Data)],
                MapSlot::Emissive if material.emissive == [0.0; 3] => continue,
                MapSlot::Emissive => &[("map_Ke", Content::Color)],
                MapSlot::SpecularColor => &[("map_Ks", Content::Color)],
                _ => &[],
            };
            if uses.is_empty() || map.uv_set != 0 {
                lost(&format!("its {slot:?} map"));
                continue;
            }
            if map.transform.rotation != 0.0
                || !matches!(map.sampler.wrap, [Wrap::Repeat, Wrap::Repeat] | [Wrap::Clamp, Wrap::Clamp])
            {
                lost(&format!("the rotation or wrapping of its {slot:?} map"));
            }
            for &(keyword, content) in uses {
                statement(text, keyword, options(map).chain([self.file(map.texture, content)]));
            }
        }
        Ok(())
    }

    pub fn save_beside(&self, path: &Path) -> Result<(), ExportError> {
        for (number, &(texture, content)) in self.files.iter().enumerate() {
            let (image, path) = (self.scene.get(texture)?.peek()?, path.with_file_name(self.name(number)));
            match content {
                Content::Color => image.save(path)?,
                Content::Data => converted(&image, |values| values).save(path)?,
                Content::Channel(channel, factor) => converted(&image, |values| {
                    let grey = values[channel] * factor;
                    [grey, grey, grey, 1.0]
                })
                .save(path)?,
            }
        }
        Ok(())
    }

    fn file(&mut self, texture: Handle<Texture>, content: Content) -> String {
        let number = self.files.iter().position(|file| *file == (texture, content)).unwrap_or_else(|| {
            self.files.push((texture, content));
            self.files.len() - 1
        });
        self.name(number)
    }

    fn name(&self, number: usize) -> String {
        format!("{}-map-{number}.png", self.stem)
    }
}

fn options(map: &Map) -> impl Iterator<Item = String> {
    let UvTransform { offset, scale, .. } = map.transform;
    // OBJ's v runs the other way.
    let placing = format!("-s {} {} 1 -o {} {} 0", scale[0], scale[1], offset[0], 1.0 - scale[1] - offset[1]);
    let clamping = (map.sampler.wrap == [Wrap::Clamp; 2]).then(|| "-clamp on".into());
    ((offset, scale) != ([0.0; 2], [1.0; 2])).then_some(placing).into_iter().chain(clamping)
}

/// Maps each pixel as linear data, and stores it without the sRGB curve.
fn converted(image: &Image, change: impl Fn([f32; 4]) -> [f32; 4] + Sync) -> Image {
    Image::generate(image.size(), |[x, y]| {
        let index = y as usize * image.size()[0] as usize + x as usize;
        let values = match image.pixels() {
            Pixels::Rgba8(pixels) => pixels[index].map(|byte| f32::from(byte) / 255.0),
            Pixels::Float(pixels) => pixels[index],
        };
        change(values).map(|value| (255.0 * value).round() as u8)
    })
}
