//! What follows a keyword such as `map_Kd`: options, and an image's path.

use std::path::PathBuf;

use super::statement::{first_word, name, without_comment};
use crate::import::support::Load;
use crate::import::support::text::number;
use crate::scene::{Handle, Map, Sampler, UvTransform, Wrap};
use crate::texture::Texture;

#[derive(Clone, Debug, PartialEq)]
pub struct TextureMap {
    /// The path as it was written, until [`Self::locate`] has found the file.
    pub path: PathBuf,
    /// The channel that `-imfchan` picks for a single number.
    pub channel: Option<usize>,
    pub bump_multiplier: f32,
    offset: [f32; 2],
    scale: [f32; 2],
    clamps: bool,
}

impl TextureMap {
    /// Options may come before the path, or after it.
    pub fn parse(mut rest: &str) -> Self {
        let mut map = Self {
            path: PathBuf::new(),
            channel: None,
            bump_multiplier: 1.0,
            offset: [0.0; 2],
            scale: [1.0; 2],
            clamps: false,
        };
        while let Some(after) = map.take_option(rest) {
            rest = after;
        }
        let mut starts =
            rest.match_indices('-').map(|(at, _)| at).filter(|&at| rest[..at].ends_with(char::is_whitespace));
        let end = starts.find(|&at| map.clone().take_option(&rest[at..]).is_some()).unwrap_or(rest.len());
        let (path, mut rest) = rest.split_at(end);
        while let Some(after) = map.take_option(rest) {
            rest = after;
        }
        Self { path: name(path).into(), ..map }
    }

    /// If `text` begins with an option, applies it and returns what follows.
    fn take_option<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (option, mut rest) = first_word(text);
        let mut numbers = |most: usize, values: &mut [f32]| {
            for place in 0..most {
                let (word, after) = first_word(rest);
                let Some(value) = number(word).map(|value| value as f32).filter(|value| value.is_finite()) else {
                    break;
                };
                values.iter_mut().skip(place).take(1).for_each(|slot| *slot = value);
                rest = after;
            }
        };
        match option.to_ascii_lowercase().as_str() {
            "-o" => numbers(3, &mut self.offset),
            "-s" => numbers(3, &mut self.scale),
            "-bm" => numbers(1, std::slice::from_mut(&mut self.bump_multiplier)),
            "-t" => numbers(3, &mut []),
            "-mm" => numbers(2, &mut []),
            "-boost" | "-texres" => numbers(1, &mut []),
            option @ ("-clamp" | "-imfchan" | "-blendu" | "-blendv" | "-cc" | "-colorspace" | "-type") => {
                let (word, after) = first_word(rest);
                match option {
                    "-clamp" => self.clamps = word.eq_ignore_ascii_case("on"),
                    "-imfchan" => self.channel = ["r", "g", "b", "m"].iter().position(|channel| *channel == word),
                    _ => {}
                }
                rest = after;
            }
            _ => return None,
        }
        Some(rest)
    }

    /// Replaces the written path by the file that it means, in the first of `folders` that has it.
    pub fn locate(self, folders: &[PathBuf], load: &Load) -> Result<Self, String> {
        let written = self.path.to_string_lossy();
        let spellings =
            [&written, without_comment(&written), &written.replace("\\ ", " "), &written.replace("%20", " ")];
        match folders.iter().find_map(|folder| spellings.iter().find_map(|spelling| load.locate(folder, spelling))) {
            Some(path) => Ok(Self { path, ..self }),
            None => Err(format!("the image '{written}' is missing")),
        }
    }

    pub fn with_texture(&self, texture: Handle<Texture>) -> Map {
        // OBJ's v runs the other way, and 1 - (scale (1 - v) + offset) = scale v + (1 - scale - offset).
        let offset = [self.offset[0], (1.0 - self.scale[1] - self.offset[1]).clamp(f32::MIN, f32::MAX)];
        let sampler = Sampler::default().with_wrap(if self.clamps { Wrap::Clamp } else { Wrap::Repeat });
        Map { texture, sampler, uv_set: 0, transform: UvTransform { offset, rotation: 0.0, scale: self.scale } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_told_from_the_path() {
        let map = TextureMap::parse("-s 2 3 1 -blendu on -o -0,5 -mm 0 1 \"01 - old oak.png\" -bm 4 -clamp ON # note");
        assert_eq!((map.path.to_str(), map.bump_multiplier), (Some("01 - old oak.png"), 4.0));
        assert_eq!((map.scale, map.offset, map.clamps), ([2.0, 3.0], [-0.5, 0.0], true));
        assert_eq!(TextureMap::parse("-side.png").path.to_str(), Some("-side.png"));
    }
}
