//! Rewrites an OBJ file's geometry in the one form that tobj reads rightly, and checks it on the
//! way, since only here are line numbers known.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::statement::{name, number_words, statements, words};
use crate::import::support::text::number;
use crate::import::support::{Load, Warnings, Within};

/// The parts of an OBJ file that tobj does not keep.
#[derive(Default)]
pub struct Metadata {
    /// What followed each `mtllib`.
    pub libraries: Vec<String>,
    pub objects: Names,
    /// The nameless one is for faces before any `usemtl`.
    pub materials: Names,
    /// Together they cover the faces, lines and points that tobj is given, in order.
    pub runs: Vec<Run>,
}

/// Consecutive faces that have the same state.
pub struct Run {
    pub state: State,
    pub face_count: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct State {
    pub object: usize,
    pub material: usize,
    /// Group 0 is shaded flat.
    pub smoothing_group: u32,
}

/// Interns names in the order that they appear, after the empty one.
pub struct Names {
    pub list: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Default for Names {
    fn default() -> Self {
        Self { list: vec![String::new()], numbers: [(String::new(), 0)].into_iter().collect() }
    }
}

impl Names {
    fn number(&mut self, name: &str) -> usize {
        *self.numbers.entry(name.into()).or_insert_with(|| {
            self.list.push(name.into());
            self.list.len() - 1
        })
    }
}

/// Positions, texture coordinates and normals, in the order that a face's corner names them.
type Counts = [usize; 3];

/// Every corner that is written has all three indices, so that tobj has none to invent. One that
/// was missing names an extra first entry: the origin of the texture, or a normal of zero.
pub fn normalize(text: &str, load: &Load, warnings: &mut Warnings) -> Result<(String, Metadata), String> {
    if text.contains('\0') {
        return Err("it is not an OBJ file: it holds binary data".into());
    }
    let mut writer = Writer::new(text);
    load.check_vertices(writer.totals[0])?;
    load.charge(writer.totals.iter().sum(), size_of::<[f64; 3]>())?;
    let mut first_unknown = None;
    for statement in statements(text) {
        let (keyword, rest) = statement.split();
        if !writer.statement(&keyword, rest, warnings).within(|| format!("line {}", statement.line))? {
            first_unknown = first_unknown.or(Some(statement.line));
            warnings.add(format_args!("'{keyword}' statements are not supported, and were ignored"));
        }
    }
    match (writer.totals[0], first_unknown) {
        (0, Some(line)) => {
            return Err(format!("it is not an OBJ file: it has no vertices, and line {line} is not OBJ"));
        }
        // Scanners write point clouds as vertices alone.
        (count, _) if writer.metadata.runs.is_empty() => {
            (1..=count).for_each(|position| writer.face(&[[position, 0, 0]]))
        }
        _ => {}
    }
    Ok((writer.plain, writer.metadata))
}

struct Writer {
    plain: String,
    metadata: Metadata,
    state: State,
    /// The counts in the whole file, since a face may come before its vertices.
    totals: Counts,
    so_far: Counts,
    has_colors: bool,
}

impl Writer {
    fn new(text: &str) -> Self {
        let (mut totals, mut has_colors) = ([0; 3], false);
        for statement in statements(text) {
            let (keyword, rest) = statement.split();
            if let Some(kind) = ["v", "vt", "vn"].iter().position(|known| *known == keyword) {
                totals[kind] += 1;
                has_colors = has_colors || (kind == 0 && number_words(rest).count() >= 6);
            }
        }
        let mut plain = String::with_capacity(text.len());
        plain += if totals[1] > 0 { "vt 0 0\n" } else { "" };
        plain += if totals[2] > 0 { "vn 0 0 0\n" } else { "" };
        Self { plain, metadata: Metadata::default(), state: State::default(), totals, so_far: [0; 3], has_colors }
    }

    /// Returns false if the keyword is not known.
    fn statement(&mut self, keyword: &str, rest: &str, warnings: &mut Warnings) -> Result<bool, String> {
        match keyword {
            "v" => self.position(rest)?,
            "vt" => self.attribute(1, "vt", &numbers(rest)?, 2),
            "vn" => self.attribute(2, "vn", &numbers(rest)?, 3),
            "f" | "fo" => match &self.corners(rest, warnings)?[..] {
                corners if corners.len() >= 3 => self.face(corners),
                _ => warnings.add("some faces have fewer than three corners, and were left out"),
            },
            "l" => self.corners(rest, warnings)?.windows(2).for_each(|segment| self.face(segment)),
            "p" => self.corners(rest, warnings)?.chunks(1).for_each(|point| self.face(point)),
            "o" | "g" => self.state.object = self.metadata.objects.number(name(rest)),
            "usemtl" => self.state.material = self.metadata.materials.number(name(rest)),
            "mtllib" => self.metadata.libraries.push(name(rest).into()),
            "s" => {
                let group = words(rest).next().unwrap_or("off");
                self.state.smoothing_group = group.parse().unwrap_or(group.eq_ignore_ascii_case("on").into());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A fourth number is a weight, which only curves use. tobj needs a colour on every vertex or on
    /// none, so a missing one is written as -1.
    fn position(&mut self, rest: &str) -> Result<(), String> {
        let mut values = numbers(rest)?;
        if values.len() < 3 {
            return Err(format!("a vertex needs three coordinates, but has {}", values.len()));
        }
        if values.len() < 6 {
            values.truncate(3);
            values.extend([Number::Plain("-1"); 3]);
        }
        self.attribute(0, "v", &values, if self.has_colors { 6 } else { 3 });
        Ok(())
    }

    /// Writes exactly `count` numbers.
    fn attribute(&mut self, kind: usize, keyword: &str, values: &[Number], count: usize) {
        self.so_far[kind] += 1;
        self.plain += keyword;
        for place in 0..count {
            self.plain.push(' ');
            match values.get(place).unwrap_or(&Number::Plain("0")) {
                Number::Plain(word) => self.plain += word,
                Number::Respelled(value) => self.plain += &format!("{value:e}"),
            }
        }
        self.plain.push('\n');
    }

    /// Parses a face's corners. Indices count from 1, and 0 marks a missing one.
    fn corners(&self, rest: &str, warnings: &mut Warnings) -> Result<SmallVec<[Counts; 8]>, String> {
        let corner = |word: &str| {
            let mut corner = [0; 3];
            for (kind, written) in word.trim_end_matches(',').split('/').take(3).enumerate() {
                if kind > 0 && written.is_empty() {
                    continue;
                }
                let index: i64 = written.parse().map_err(|_| format!("'{word}' is not a vertex's index"))?;
                let absolute = if index < 0 { self.so_far[kind] as i64 + index + 1 } else { index };
                match (kind, self.totals[kind]) {
                    (_, total) if (1..=total as i64).contains(&absolute) => corner[kind] = absolute as usize,
                    (0, total) => return Err(format!("index {index} names none of the {total} vertices")),
                    // Some exporters write 0 for what is missing.
                    _ if index == 0 => {}
                    (1, _) => warnings.add("some faces name texture coordinates that do not exist"),
                    _ => warnings.add("some faces name normals that do not exist, and got computed ones"),
                }
            }
            Ok(corner)
        };
        words(rest).map(corner).collect()
    }

    /// Writes a face of any number of corners: tobj takes one as a point, and two as a line.
    fn face(&mut self, corners: &[Counts]) {
        self.plain.push('f');
        for [position, uv, normal] in corners {
            // Writing to a string cannot fail.
            let _ = match self.totals {
                [_, 0, 0] => write!(self.plain, " {position}"),
                _ => write!(self.plain, " {position}/{}/{}", uv + 1, normal + 1),
            };
        }
        self.plain.push('\n');
        match self.metadata.runs.last_mut() {
            Some(run) if run.state == self.state => run.face_count += 1,
            _ => self.metadata.runs.push(Run { state: self.state, face_count: 1 }),
        }
    }
}

/// Most numbers are passed on as they are, since printing one costs more than parsing it.
#[derive(Clone, Copy)]
enum Number<'a> {
    Plain(&'a str),
    Respelled(f64),
}

fn numbers(rest: &str) -> Result<SmallVec<[Number<'_>; 8]>, String> {
    let check = |word| match str::parse::<f64>(word) {
        Ok(_) => Ok(Number::Plain(word)),
        Err(_) => number(word).map(Number::Respelled).ok_or_else(|| format!("'{word}' is not a number")),
    };
    number_words(rest).map(check).collect()
}
