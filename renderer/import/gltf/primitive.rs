//! Builds a mesh from a primitive's accessors.

use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked::Valid;

use super::accessor::Accessor;
use super::asset::Asset;
use super::deformers::Deformers;
use super::draco::{Decoded, Stream};
use super::schema::Primitive;
use crate::geometry::{Mesh, Topology};
use crate::import::support::{Warnings, Within};

/// The accessors that a mesh is made of. Primitives that agree on them share one mesh.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Geometry {
    topology: Topology,
    assembly: Assembly,
    indices: Option<usize>,
    positions: usize,
    normals: Option<usize>,
    tangents: Option<usize>,
    uvs: [Option<usize>; 2],
    colors: Option<usize>,
    deformers: Deformers,
    draco: Option<Stream>,
}

/// How indices are assembled into lines or triangles.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Assembly {
    List,
    Strip,
    Loop,
    Fan,
}

impl Geometry {
    /// `uv_sets` are the two of the file's sets that the mesh is to have. A primitive without
    /// positions has no geometry.
    pub fn of(primitive: &Primitive, uv_sets: [u32; 2]) -> Result<Option<Self>, String> {
        let attribute = |semantic| primitive.attributes.get(&Valid(semantic)).map(|index| index.value());
        let (topology, assembly) = match primitive.mode {
            Valid(Mode::Points) => (Topology::Points, Assembly::List),
            Valid(Mode::Lines) => (Topology::Lines, Assembly::List),
            Valid(Mode::LineLoop) => (Topology::Lines, Assembly::Loop),
            Valid(Mode::LineStrip) => (Topology::Lines, Assembly::Strip),
            Valid(Mode::Triangles) => (Topology::Triangles, Assembly::List),
            Valid(Mode::TriangleStrip) => (Topology::Triangles, Assembly::Strip),
            Valid(Mode::TriangleFan) => (Topology::Triangles, Assembly::Fan),
            _ => return Err("its mode is not from 0 to 6".into()),
        };
        Ok(attribute(Semantic::Positions).map(|positions| Self {
            topology,
            assembly,
            indices: primitive.indices.map(|index| index.value()),
            positions,
            normals: attribute(Semantic::Normals),
            tangents: attribute(Semantic::Tangents),
            uvs: uv_sets.map(|set| attribute(Semantic::TexCoords(set))),
            colors: attribute(Semantic::Colors(0)),
            deformers: Deformers::of(primitive),
            draco: Stream::of(primitive),
        }))
    }

    pub fn read(&self, asset: &Asset, warnings: &mut Warnings) -> Result<Mesh, String> {
        let mut decoded = self.draco.as_ref().map(|stream| stream.decode(asset)).transpose()?;
        let triangles = decoded.as_mut().map(|decoded| std::mem::take(&mut decoded.indices));
        let source = Source { asset, decoded: decoded.as_ref() };
        let positions = source.accessor(self.positions).within(|| "POSITION")?;
        asset.load.check_vertices(positions.count)?;
        let vertex_count = positions.count as u32;
        let mut indices = match (triangles, self.indices) {
            (Some(triangles), _) if self.topology == Topology::Triangles => triangles,
            (None, Some(index)) => {
                self.to_list(asset.accessor(index).and_then(|it| it.indices()).within(|| "indices")?, warnings)
            }
            _ => self.to_list((0..vertex_count).collect(), warnings),
        };
        let used = compact(&mut indices, vertex_count)?;
        let vertices = Vertices { source, count: positions.count, used: used.as_deref() };

        let color = |accessor: Accessor, used: Option<&[u32]>| match accessor.into_normalized() {
            rgb if rgb.width == 3 => Ok(rgb.floats(used)?.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect()),
            rgba => rgba.floats(used),
        };
        let mut mesh = Mesh {
            name: String::new(),
            levels_of_detail: false,
            topology: self.topology,
            positions: positions.floats(vertices.used).within(|| "POSITION")?,
            normals: vertices.floats(self.normals).within(|| "NORMAL")?,
            tangents: vertices.floats(self.tangents).within(|| "TANGENT")?,
            uvs: [
                vertices.floats(self.uvs[0]).within(|| "TEXCOORD")?,
                vertices.floats(self.uvs[1]).within(|| "TEXCOORD")?,
            ],
            colors: vertices.read(self.colors, color).within(|| "COLOR_0")?,
            influences: self.deformers.influences(&vertices, warnings)?,
            morph_targets: self.deformers.morph_targets(&vertices, warnings)?,
            indices,
        };
        // Without indices, each vertex would be skinned and shaded about six times over.
        if self.indices.is_none() && !mesh.influences.is_empty() {
            mesh.merge_equal_vertices();
        }
        Ok(mesh)
    }

    /// Converts a strip, loop or fan to a list (glTF 2.0, section 3.7.2.1).
    fn to_list(&self, mut corners: Vec<u32>, warnings: &mut Warnings) -> Vec<u32> {
        // Degenerate triangles only join strips, and are dropped.
        let has_area = |[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
        let triangles = |triangle: &dyn Fn(usize) -> [u32; 3]| {
            (0..corners.len().saturating_sub(2)).map(triangle).filter(has_area).flatten().collect()
        };
        match (self.assembly, self.topology) {
            (Assembly::Fan, _) => triangles(&|i| [corners[i + 1], corners[i + 2], corners[0]]),
            (Assembly::Strip, Topology::Triangles) => {
                triangles(&|i| [corners[i], corners[i + 1 + i % 2], corners[i + 2 - i % 2]])
            }
            (Assembly::Strip | Assembly::Loop, _) => {
                if self.assembly == Assembly::Loop && corners.len() > 1 {
                    corners.push(corners[0]);
                }
                corners.windows(2).flatten().copied().collect()
            }
            (Assembly::List, topology) => {
                let spare = corners.len() % topology.corner_count();
                if spare != 0 {
                    warnings.add("its last primitive lacks corners, and was left out");
                    corners.truncate(corners.len() - spare);
                }
                corners
            }
        }
    }
}

/// Checks the indices. If they use only part of the vertices, renumbers them and returns that
/// part: a thousand primitives that index one big accessor must not each get a copy of it.
fn compact(indices: &mut [u32], vertex_count: u32) -> Result<Option<Vec<u32>>, String> {
    let (min, max) = indices.iter().fold((u32::MAX, 0), |(min, max), &index| (min.min(index), max.max(index)));
    if !indices.is_empty() && max >= vertex_count {
        return Err(format!("index {max} is past the {vertex_count} vertices"));
    }
    if indices.len() >= vertex_count as usize && min == 0 && max + 1 == vertex_count {
        return Ok(None);
    }
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    indices.iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
    Ok(Some(used))
}

/// Where a primitive's accessors are.
#[derive(Clone, Copy)]
struct Source<'a> {
    asset: &'a Asset<'a>,
    decoded: Option<&'a Decoded>,
}

impl<'a> Source<'a> {
    fn accessor(self, index: usize) -> Result<Accessor<'a>, String> {
        let decoded = self.decoded.and_then(|decoded| decoded.accessor(self.asset, index));
        decoded.map_or_else(|| self.asset.accessor(index), Ok)
    }
}

/// The vertices of one primitive.
pub struct Vertices<'a> {
    source: Source<'a>,
    count: usize,
    used: Option<&'a [u32]>,
}

impl Vertices<'_> {
    pub fn floats<const N: usize>(&self, index: Option<usize>) -> Result<Vec<[f32; N]>, String> {
        self.read(index, |accessor, used| accessor.floats(used))
    }

    pub fn read<T>(
        &self,
        index: Option<usize>,
        convert: impl Fn(Accessor, Option<&[u32]>) -> Result<Vec<T>, String>,
    ) -> Result<Vec<T>, String> {
        let Some(index) = index else { return Ok(Vec::new()) };
        let accessor = self.source.accessor(index)?;
        if accessor.count != self.count {
            return Err(format!("accessor {index} has {} elements for {} vertices", accessor.count, self.count));
        }
        convert(accessor, self.used)
    }
}
