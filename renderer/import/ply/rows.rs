//! Reads the rows of a PLY file's tables, in any of its three encodings.

use super::header::{Element, Encoding, Scalar};
use crate::import::support::Within;
use crate::import::support::text::number;

pub enum Body<'a> {
    /// Each line, and its number.
    Text(Box<dyn Iterator<Item = (&'a str, usize)> + 'a>),
    Binary(&'a [u8], Encoding),
}

/// The numbers of one row. A list's length is left out.
#[derive(Default)]
pub struct Row {
    values: Vec<f64>,
    /// Where each column begins, and the last one ends.
    starts: Vec<usize>,
}

impl Row {
    pub fn list(&self, column: usize) -> &[f64] {
        &self.values[self.starts[column]..self.starts[column + 1]]
    }

    /// The columns must not be lists.
    pub fn get<const N: usize>(&self, columns: [usize; N]) -> [f64; N] {
        columns.map(|column| self.values[self.starts[column]])
    }

    fn fill(&mut self, element: &Element, mut next: impl FnMut(Scalar) -> Result<f64, String>) -> Result<(), String> {
        self.values.clear();
        self.starts.clear();
        for property in &element.properties {
            self.starts.push(self.values.len());
            let length = property.length.map_or(Ok(1.0), &mut next)?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(format!("a list cannot have a length of {length}"));
            }
            for _ in 0..length as u64 {
                self.values.push(next(property.scalar)?);
            }
        }
        self.starts.push(self.values.len());
        Ok(())
    }
}

impl Body<'_> {
    /// Calls `take` with each row of the next table. Returns whether any had numbers to spare.
    pub fn read(
        &mut self,
        element: &Element,
        mut take: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<bool, String> {
        let (mut row, mut has_spare) = (Row::default(), false);
        let Element { name, count, .. } = element;
        let truncated = |index| format!("it is truncated: it ends after {index} of its {count} '{name}' elements");
        for index in 0..if element.properties.is_empty() { 0 } else { *count } {
            match self {
                Self::Text(lines) => {
                    let (line, place) = lines.find(|(line, _)| !line.is_empty()).ok_or_else(|| truncated(index))?;
                    let mut words = line.split_whitespace().take_while(|word| !word.starts_with(['#', '{']));
                    let filled = row.fill(element, |_| match words.next() {
                        Some(word) => {
                            number(word.trim_end_matches(',')).ok_or_else(|| format!("'{word}' is not a number"))
                        }
                        None => Err(format!("it has too few numbers for a '{name}'")),
                    });
                    has_spare |= words.next().is_some();
                    filled.and_then(|()| take(&row)).within(|| format!("line {place}"))?;
                }
                Self::Binary(bytes, encoding) => {
                    row.fill(element, |scalar| take_number(bytes, scalar, *encoding).ok_or_else(|| truncated(index)))?;
                    take(&row).within(|| format!("{name} {index}"))?;
                }
            }
        }
        Ok(has_spare)
    }
}

fn take_number(bytes: &mut &[u8], scalar: Scalar, encoding: Encoding) -> Option<f64> {
    let stored = bytes.split_off(..scalar.size())?;
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits =
        if encoding == Encoding::BigEndian { stored.iter().fold(0, append) } else { stored.iter().rfold(0, append) };
    Some(match scalar {
        Scalar::Unsigned(_) => bits as f64,
        Scalar::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        Scalar::Float(4) => f32::from_bits(bits as u32).into(),
        Scalar::Float(_) => f64::from_bits(bits),
    })
}
