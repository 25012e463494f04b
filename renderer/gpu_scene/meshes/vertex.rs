//! The vertex layout on the device. Attributes are not interleaved, so a pass fetches only the streams it uses.

use ash::vk;
use bytemuck::cast_slice_mut;
use half::f16;

use crate::geometry::Mesh;
use crate::gpu::VertexStream;
use crate::shaders::Surface;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    Position,
    Normal,
    Tangent,
    Uv0,
    Uv1,
    Color,
}

const fn per_vertex(location: u32, format: vk::Format, stride: u32) -> VertexStream {
    VertexStream { location, format, stride, rate: vk::VertexInputRate::VERTEX }
}

/// These are the vertex attributes in order, and then the per-instance stream of instance ids.
pub(crate) const VERTEX_STREAMS: &[VertexStream] = &[
    per_vertex(Surface::IN_POSITION, vk::Format::R32G32B32_SFLOAT, 12),
    per_vertex(Surface::IN_NORMAL, vk::Format::R16G16B16A16_SNORM, 8),
    per_vertex(Surface::IN_TANGENT, vk::Format::R16G16B16A16_SNORM, 8),
    per_vertex(Surface::IN_UV0, vk::Format::R32G32_SFLOAT, 8),
    per_vertex(Surface::IN_UV1, vk::Format::R32G32_SFLOAT, 8),
    per_vertex(Surface::IN_COLOR, vk::Format::R16G16B16A16_SFLOAT, 8),
    VertexStream {
        location: Surface::IN_INSTANCE,
        format: vk::Format::R32_UINT,
        stride: 4,
        rate: vk::VertexInputRate::INSTANCE,
    },
];

/// These streams are enough for position and the alpha test, as in a depth-only pass.
pub(crate) const COVERAGE_STREAMS: &[VertexStream] =
    &[VERTEX_STREAMS[0], VERTEX_STREAMS[2], VERTEX_STREAMS[3], VERTEX_STREAMS[4], VERTEX_STREAMS[5], VERTEX_STREAMS[6]];

impl Attribute {
    pub const ALL: [Self; 6] = [Self::Position, Self::Normal, Self::Tangent, Self::Uv0, Self::Uv1, Self::Color];

    pub fn location(self) -> u32 {
        VERTEX_STREAMS[self as usize].location
    }

    pub fn stride(self) -> usize {
        VERTEX_STREAMS[self as usize].stride as usize
    }

    fn is_in(self, mesh: &Mesh) -> bool {
        match self {
            Self::Position => true,
            Self::Normal => !mesh.normals.is_empty(),
            Self::Tangent => !mesh.tangents.is_empty(),
            Self::Uv0 => !mesh.uvs[0].is_empty(),
            Self::Uv1 => !mesh.uvs[1].is_empty(),
            Self::Color => !mesh.colors.is_empty(),
        }
    }

    /// Writes this attribute of every vertex in its stream's format.
    pub fn pack(self, mesh: &Mesh, stream: &mut [u8]) {
        match self {
            Self::Position => cast_slice_mut(stream).copy_from_slice(&mesh.positions),
            Self::Normal => convert(&mesh.normals, stream, |[x, y, z]| pack_direction([x, y, z, 1.0])),
            Self::Tangent => convert(&mesh.tangents, stream, pack_direction),
            Self::Uv0 => cast_slice_mut(stream).copy_from_slice(&mesh.uvs[0]),
            Self::Uv1 => cast_slice_mut(stream).copy_from_slice(&mesh.uvs[1]),
            Self::Color => {
                convert(&mesh.colors, stream, |color| color.map(|channel| f16::from_f32(channel).min(f16::MAX)))
            }
        }
    }
}

fn convert<T: Copy, Packed: bytemuck::Pod>(values: &[T], stream: &mut [u8], pack: impl Fn(T) -> Packed) {
    cast_slice_mut(stream).iter_mut().zip(values).for_each(|(packed, &value)| *packed = pack(value));
}

/// Packs a direction as SNORM16. Shaders normalise it, so its longest component is scaled to the full range.
fn pack_direction([x, y, z, sign]: [f32; 4]) -> [i16; 4] {
    let scale = f32::from(i16::MAX) / x.abs().max(y.abs()).max(z.abs()).max(1e-30);
    let [x, y, z] = [x, y, z].map(|component| (component * scale + 0.5f32.copysign(component)) as i16);
    [x, y, z, if sign < 0.0 { -i16::MAX } else { i16::MAX }]
}

/// A bit set of the attributes that a mesh has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attributes(u8);

impl Attributes {
    pub fn of(mesh: &Mesh) -> Self {
        Self(Attribute::ALL.into_iter().map(|attribute| u8::from(attribute.is_in(mesh)) << attribute as u8).sum())
    }

    pub fn has(self, attribute: Attribute) -> bool {
        self.0 >> attribute as u8 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Attribute> {
        Attribute::ALL.into_iter().filter(move |&attribute| self.has(attribute))
    }
}
