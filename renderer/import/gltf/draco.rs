//! `KHR_draco_mesh_compression`: one stream holds a primitive's indices and attributes.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder, PointAttribute, PointIndex};
use gltf::json::accessor::ComponentType;
use gltf::json::validation::Checked::Valid;

use super::accessor::Accessor;
use super::asset::Asset;
use super::lookup;
use super::schema::Primitive;
use crate::import::support::Within;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stream {
    view: usize,
    /// Each accessor that the stream stands in for, and the id of its attribute there.
    attributes: Vec<(usize, u32)>,
}

pub struct Decoded {
    pub indices: Vec<u32>,
    vertex_count: usize,
    attributes: Vec<Attribute>,
}

struct Attribute {
    accessor: usize,
    component: ComponentType,
    width: usize,
    normalized: bool,
    bytes: Vec<u8>,
}

impl Stream {
    pub fn of(primitive: &Primitive) -> Option<Self> {
        let json = primitive.extensions.draco.as_ref()?;
        let known = json.attributes.iter().filter(|(semantic, _)| matches!(semantic, Valid(_)));
        let attributes = known.filter_map(|(semantic, &id)| Some((primitive.attributes.get(semantic)?.value(), id)));
        Some(Self { view: json.buffer_view, attributes: attributes.collect() })
    }

    /// The stream's own counts are used, since encoders split vertices without updating the accessors' counts.
    pub fn decode(&self, asset: &Asset) -> Result<Decoded, String> {
        let (bytes, limits) = (asset.view(self.view)?.bytes, &asset.load.options.limits);
        let limits = DecodeLimits::default()
            .with_max_points(limits.vertices)
            .with_max_faces(limits.decoded_bytes / size_of::<[u32; 3]>() as u64)
            .with_max_decoded_bytes(limits.decoded_bytes);
        let mut mesh = draco_core::Mesh::new();
        let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh);
        decoded.within(|| format!("the Draco data in buffer view {} is damaged", self.view))?;
        asset.load.charge(mesh.num_faces(), size_of::<[u32; 3]>())?;

        let vertex_count = mesh.num_points();
        let unpack = |&(accessor, id): &(usize, u32)| {
            let stored =
                mesh.attribute_by_unique_id(id).ok_or_else(|| format!("its Draco data has no attribute {id}"))?;
            let component = component_of(stored.data_type()).ok_or("its Draco data has a type that glTF lacks")?;
            let normalized = lookup(&asset.document.accessors, "accessor", accessor)?.normalized;
            let width = usize::from(stored.num_components());
            asset.load.charge(vertex_count, width * component.size())?;
            let bytes = for_each_vertex(stored, vertex_count, width * component.size());
            let bytes = bytes.ok_or_else(|| format!("attribute {id} of its Draco data lacks values"))?;
            Ok(Attribute { accessor, component, width, normalized, bytes })
        };
        let attributes = self.attributes.iter().map(unpack).collect::<Result<_, String>>()?;
        Ok(Decoded { indices: mesh.faces().iter().flatten().map(|point| point.0).collect(), vertex_count, attributes })
    }
}

impl Decoded {
    /// Returns the decoded substitute for accessor `index`, if there is one.
    pub fn accessor<'a>(&'a self, asset: &'a Asset, index: usize) -> Option<Accessor<'a>> {
        let Attribute { component, width, normalized, bytes, .. } =
            self.attributes.iter().find(|attribute| attribute.accessor == index)?;
        Some(asset.packed_accessor(index, [self.vertex_count, *width], *component, *normalized, bytes))
    }
}

/// Expands an attribute to one value for each vertex. Draco stores each distinct value once.
fn for_each_vertex(stored: &PointAttribute, vertex_count: usize, size: usize) -> Option<Vec<u8>> {
    let (values, stride) = (stored.buffer().data(), usize::try_from(stored.byte_stride()).ok()?);
    let mut bytes = Vec::with_capacity(vertex_count * size);
    for vertex in 0..vertex_count as u32 {
        bytes.extend(values.get(stored.mapped_index(PointIndex(vertex)).0 as usize * stride..)?.get(..size)?);
    }
    Some(bytes)
}

fn component_of(data_type: DataType) -> Option<ComponentType> {
    Some(match data_type {
        DataType::Int8 => ComponentType::I8,
        DataType::Uint8 => ComponentType::U8,
        DataType::Int16 => ComponentType::I16,
        DataType::Uint16 => ComponentType::U16,
        DataType::Uint32 => ComponentType::U32,
        DataType::Float32 => ComponentType::F32,
        _ => return None,
    })
}
