//! Parses a PLY file's header.

use crate::import::support::{Within, text};

#[derive(Default)]
pub struct Header {
    pub encoding: Option<Encoding>,
    pub elements: Vec<Element>,
    /// The files that comments name, as MeshLab writes them.
    pub textures: Vec<String>,
    pub line_count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A PLY element, which is a table whose columns are its properties. All names are in lower case.
pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of a list's length.
    pub length: Option<Scalar>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> Result<Self, String> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return Err(format!("'{name}' is not one of PLY's types")),
        })
    }

    /// Returns the size in bytes.
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

impl Element {
    /// The column of the first of `names` that there is.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.properties.iter().position(|property| property.name == *name))
    }

    /// The columns of the first of `spellings` that is all there, and holds no lists.
    pub fn columns<const N: usize>(&self, spellings: &[[&str; N]]) -> Option<[usize; N]> {
        let single = |name| self.column(&[name]).filter(|&column| self.properties[column].length.is_none());
        spellings.iter().find_map(|names| Option::<Vec<_>>::from_iter(names.map(single))?.try_into().ok())
    }
}

/// Returns the header, and what follows it.
pub fn parse(bytes: &[u8]) -> Result<(Header, &[u8]), String> {
    let mut rest = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
    if !rest.get(..3).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ply")) {
        return Err("it is not a PLY file: it does not begin with 'ply'".into());
    }
    // Binary data may begin with a line feed, which after a lone carriage return is then no line end.
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let uses_returns = rest.iter().position(is_break).is_some_and(|at| rest[at..].starts_with(b"\rf"));
    let mut header = Header::default();
    loop {
        let end = rest.iter().position(is_break).unwrap_or(rest.len());
        let break_length = if rest[end..].starts_with(b"\r\n") && !uses_returns { 2 } else { 1 };
        let line = text::decode(&rest[..end]);
        header.line_count += 1;
        let after = rest.get(end + break_length..);
        if line.trim().eq_ignore_ascii_case("end_header") {
            return Ok((header, after.unwrap_or_default()));
        }
        rest = after.ok_or("it is truncated: its header has no end_header")?;
        let place = header.line_count;
        header.take(line.trim()).within(|| format!("line {place}"))?;
    }
}

impl Header {
    fn take(&mut self, line: &str) -> Result<(), String> {
        let lower = line.to_ascii_lowercase();
        let mut add = |name: &str, scalar, length: Option<&str>| {
            let (scalar, length) = (Scalar::named(scalar)?, length.map(Scalar::named).transpose()?);
            let element = self.elements.last_mut().ok_or("a property comes before any element")?;
            element.properties.push(Property { name: name.into(), scalar, length });
            Ok(())
        };
        match Vec::from_iter(lower.split_whitespace())[..] {
            ["property", "list", length, scalar, name, ..] => return add(name, scalar, Some(length)),
            ["property", scalar, name, ..] => return add(name, scalar, None),
            ["format", "ascii", ..] => self.encoding = Some(Encoding::Text),
            ["format", "binary_little_endian", ..] => self.encoding = Some(Encoding::LittleEndian),
            ["format", "binary_big_endian", ..] => self.encoding = Some(Encoding::BigEndian),
            ["element", name, count, ..] => {
                let count = count.parse().map_err(|_| format!("'{count}' is not a count"))?;
                self.elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            ["format" | "element" | "property", ..] => return Err(format!("'{line}' is not PLY")),
            ["comment", "texturefile", _, ..] => {
                let start = lower.find("texturefile").unwrap_or_default() + "texturefile".len();
                self.textures.push(line[start..].trim().into());
            }
            // Any other line is a comment, with its keyword or without.
            _ => {}
        }
        Ok(())
    }
}
