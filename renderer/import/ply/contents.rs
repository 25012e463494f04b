//! Interprets a PLY file's elements and properties, by the names that common exporters use.

use super::header::{Element, Encoding, Header, Scalar};
use super::rows::{Body, Row};
use crate::import::support::{Load, Warnings, text};
use crate::math::color::linear_from_srgb;

#[derive(Default)]
pub struct Contents {
    pub positions: Vec<[f64; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub colors: Vec<[f32; 4]>,
    pub faces: Vec<Face>,
    /// The vertices of each face in turn.
    pub corners: Vec<u32>,
    /// There is one for each corner, or none.
    pub corner_uvs: Vec<[f32; 2]>,
    /// There is one for each face, or none.
    pub face_colors: Vec<[f32; 4]>,
    pub edges: Vec<u32>,
}

pub struct Face {
    pub corner_count: u32,
    pub texture: u16,
}

impl Contents {
    pub fn read(header: &Header, body: &[u8], load: &Load, warnings: &mut Warnings) -> Result<Self, String> {
        let encoding = header.encoding.ok_or("its header names no format")?;
        let vertices = header.elements.iter().find(|element| element.name == "vertex");
        let vertex_count = vertices.map_or(0, |element| element.count);
        load.check_vertices(vertex_count)?;
        let decoded;
        let mut body = if encoding == Encoding::Text {
            decoded = text::decode(body);
            Body::Text(Box::new(text::lines(&decoded).map(|(line, place)| (line, place + header.line_count))))
        } else {
            Body::Binary(body, encoding)
        };

        let (mut contents, mut seen) = (Self::default(), Vec::new());
        let index = |value: f64| match value as u32 {
            index if f64::from(index) == value && (index as usize) < vertex_count => Ok(index),
            _ => Err(format!("index {value} names none of the {vertex_count} vertices")),
        };
        for element in header.elements.iter().filter(|element| element.count > 0) {
            // Nothing is reserved from the count, so a false one costs no memory.
            load.charge(element.count, element.properties.len() * size_of::<f64>())?;
            let name = if seen.contains(&&element.name) { "" } else { &element.name };
            seen.push(&element.name);
            let has_spare = match name {
                "vertex" => contents.read_vertices(&mut body, element)?,
                "face" => contents.read_faces(&mut body, element, index, warnings)?,
                "tristrips" => contents.read_strips(&mut body, element, index)?,
                "edge" if let Some(ends) = element.columns(&[["vertex1", "vertex2"]]) => body.read(element, |row| {
                    row.get(ends).map(index).into_iter().try_for_each(|end| end.map(|end| contents.edges.push(end)))
                })?,
                _ => {
                    warnings.add(format_args!("its '{}' elements are not supported, and were ignored", element.name));
                    body.read(element, |_| Ok(()))?
                }
            };
            if has_spare {
                warnings.add(format_args!("some '{}' lines have more numbers than the header lists", element.name));
            }
        }
        if contents.positions.len() != vertex_count {
            return Err("it has more than one table of vertices".into());
        }
        Ok(contents)
    }

    fn read_vertices(&mut self, body: &mut Body, element: &Element) -> Result<bool, String> {
        let position = element.columns(&[["x", "y", "z"]]).ok_or("its vertices lack x, y or z")?;
        let normal = element.columns(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let uv = element.columns(&[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]]);
        let color = ColorColumns::of(element);
        let has_spare = body.read(element, |row| {
            self.positions.push(row.get(position));
            self.normals.extend(normal.map(|columns| row.get(columns).map(|value| value as f32)));
            self.uvs.extend(uv.map(|columns| flipped(row.get(columns))));
            self.colors.extend(color.as_ref().map(|columns| columns.get(row)));
            Ok(())
        })?;
        to_linear(&mut self.colors);
        // Scanners keep the columns when they have no normals to put there.
        if self.normals.iter().all(|normal| *normal == [0.0; 3]) {
            self.normals = Vec::new();
        }
        Ok(has_spare)
    }

    fn read_faces(
        &mut self,
        body: &mut Body,
        element: &Element,
        index: impl Fn(f64) -> Result<u32, String>,
        warnings: &mut Warnings,
    ) -> Result<bool, String> {
        let (corners, uvs) = (corner_column(element)?, element.column(&["texcoord"]));
        let (texture, color) = (element.columns(&[["texnumber"]]), ColorColumns::of(element));
        let has_spare = body.read(element, |row| {
            let count = row.list(corners).len();
            if count < 3 {
                warnings.add("some faces have fewer than three corners, and were left out");
                return Ok(());
            }
            let texture = texture.map_or(0, |column| row.get(column)[0] as u16);
            self.face_colors.extend(color.as_ref().map(|columns| columns.get(row)));
            self.faces.push(Face { corner_count: count as u32, texture });
            if let Some(uvs) = uvs {
                self.corner_uvs.resize(self.corners.len(), [0.0; 2]);
                self.corner_uvs.extend(row.list(uvs).as_chunks().0.iter().take(count).copied().map(flipped));
            }
            row.list(corners).iter().try_for_each(|&corner| index(corner).map(|corner| self.corners.push(corner)))
        })?;
        to_linear(&mut self.face_colors);
        Ok(has_spare)
    }

    /// Reads triangle strips. An index of -1 restarts the strip.
    fn read_strips(
        &mut self,
        body: &mut Body,
        element: &Element,
        index: impl Fn(f64) -> Result<u32, String>,
    ) -> Result<bool, String> {
        let column = corner_column(element)?;
        body.read(element, |row| {
            let strips = row.list(column).split(|&value| value == -1.0);
            for (step, corners) in strips.flat_map(|strip| strip.windows(3).enumerate()) {
                self.corners.extend([index(corners[step % 2])?, index(corners[1 - step % 2])?, index(corners[2])?]);
                self.faces.push(Face { corner_count: 3, texture: 0 });
            }
            Ok(())
        })
    }
}

fn corner_column(element: &Element) -> Result<usize, String> {
    let named = element.column(&["vertex_indices", "vertex_index"]);
    let first_list = || element.properties.iter().position(|property| property.length.is_some());
    named.or_else(first_list).ok_or_else(|| format!("its '{}' elements have no list of vertices", element.name))
}

/// PLY's v grows upwards.
fn flipped([u, v]: [f64; 2]) -> [f32; 2] {
    [u as f32, (1.0 - v) as f32]
}

struct ColorColumns {
    rgb: [usize; 3],
    alpha: Option<[usize; 1]>,
    /// The scale and offset that normalise a stored value.
    scale: f64,
    offset: f64,
}

impl ColorColumns {
    fn of(element: &Element) -> Option<Self> {
        let spellings = [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
        let Some(rgb) = element.columns(&spellings) else {
            // Gaussian splats keep their mean colour as the first spherical harmonic.
            let rgb = element.columns(&[["f_dc_0", "f_dc_1", "f_dc_2"]])?;
            return Some(Self { rgb, alpha: None, scale: 0.5 / std::f64::consts::PI.sqrt(), offset: 0.5 });
        };
        let white = match element.properties[rgb[0]].scalar {
            Scalar::Float(_) => 1.0,
            Scalar::Unsigned(2) => 65535.0,
            _ => 255.0,
        };
        Some(Self { rgb, alpha: element.columns(&[["alpha"], ["a"]]), scale: 1.0 / white, offset: 0.0 })
    }

    /// Alpha is negative if there is none.
    fn get(&self, row: &Row) -> [f32; 4] {
        let [red, green, blue] = row.get(self.rgb).map(|value| (value * self.scale + self.offset) as f32);
        let is_splat = self.offset != 0.0;
        let alpha = self.alpha.map_or(-1.0, |column| (row.get(column)[0] * self.scale) as f32);
        [red, green, blue, alpha].map(|value| if is_splat { value.min(1.0) } else { value })
    }
}

/// Converts display colours from sRGB to linear. Floats that go far past 1 are on a scale of 255, and an alpha of
/// zero everywhere is a column that nobody filled.
fn to_linear(colors: &mut [[f32; 4]]) {
    let white = |channels: std::ops::Range<usize>| {
        if colors.iter().flat_map(|color| &color[channels.clone()]).any(|&value| value > 2.0) { 255.0 } else { 1.0 }
    };
    let (white, opaque) = (white(0..3), white(3..4));
    let has_alpha = colors.iter().any(|&[.., alpha]| alpha > 0.0);
    for [rgb @ .., alpha] in colors {
        *rgb = rgb.map(|value| linear_from_srgb((value / white).clamp(0.0, 1.0)));
        *alpha = if has_alpha { (*alpha / opaque).clamp(0.0, 1.0) } else { 1.0 };
    }
}
