//! `EXT_meshopt_compression` and `KHR_meshopt_compression`: a buffer view is decoded as a whole.

use bytemuck::cast_slice_mut;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Compression {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: u64,
    pub byte_length: u64,
    pub byte_stride: usize,
    pub count: usize,
    mode: Mode,
    #[serde(default)]
    filter: Filter,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Mode {
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Filter {
    #[default]
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

impl Compression {
    /// Returns words, since the filters need their alignment. The decoders assert what is checked here.
    pub fn decode(&self, bytes: &[u8]) -> Result<Vec<u32>, String> {
        let &Self { byte_stride: stride, count, mode, filter, .. } = self;
        // No mode packs more than 256 elements into a byte.
        if count / 256 > bytes.len() {
            return Err(format!("it claims {count} elements, which its {} bytes cannot hold", bytes.len()));
        }
        let decoded = match (mode, stride) {
            (Mode::Attributes, 4..=256) if stride % 4 == 0 => VERTEX_DECODERS[stride / 4 - 1](bytes, count),
            (Mode::Triangles, 2) if count % 3 == 0 => meshopt::decode_index_buffer(bytes, count).map(paired),
            (Mode::Triangles, 4) if count % 3 == 0 => meshopt::decode_index_buffer(bytes, count),
            (Mode::Indices, 2) => meshopt::decode_index_sequence(bytes, count).map(paired),
            (Mode::Indices, 4) => meshopt::decode_index_sequence(bytes, count),
            _ => return Err(format!("its meshopt mode {mode:?} cannot have {count} elements of {stride} bytes")),
        };
        let mut words = decoded.map_err(|_| "its meshopt data is damaged")?;
        match (filter, stride) {
            (Filter::None, _) => {}
            (Filter::Octahedral, 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
            (Filter::Octahedral, 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
            (Filter::Quaternion, 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
            (Filter::Exponential, 4..) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
            (Filter::Color, 4) => meshopt::decode_filter_color::<i8>(cast_slice_mut(&mut words)),
            (Filter::Color, 8) => meshopt::decode_filter_color::<i16>(cast_slice_mut(&mut words)),
            _ => return Err(format!("its meshopt filter {filter:?} cannot have elements of {stride} bytes")),
        }
        Ok(words)
    }
}

fn paired(indices: Vec<u16>) -> Vec<u32> {
    bytemuck::pod_collect_to_vec(&indices)
}

#[derive(Clone)]
#[repr(transparent)]
struct Vertex<const WORDS: usize>([u32; WORDS]);

impl<const WORDS: usize> Default for Vertex<WORDS> {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

fn decode_vertices<const WORDS: usize>(bytes: &[u8], count: usize) -> meshopt::Result<Vec<u32>> {
    let vertices = meshopt::decode_vertex_buffer::<Vertex<WORDS>>(bytes, count)?;
    Ok(Vec::from_iter(vertices.into_iter().map(|vertex| vertex.0)).into_flattened())
}

type VertexDecoder = fn(&[u8], usize) -> meshopt::Result<Vec<u32>>;

macro_rules! vertex_decoders {
    ($($words:literal)*) => { [$(decode_vertices::<$words>),*] };
}

/// The crate takes the stride from a type, so there is a decoder for each.
const VERTEX_DECODERS: [VertexDecoder; 64] = vertex_decoders!(
    1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
    33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
);
