//! Reads glTF's accessors. Every range is checked when an accessor is opened, before anything is allocated for it.

use std::array::from_fn;

use gltf::json::accessor::sparse::Sparse;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::validation::Checked::Valid;
use rustc_hash::FxHashMap;

use super::asset::{Asset, slice};
use super::lookup;
use crate::import::support::{Load, Within};

/// How many elements an accessor without data may have, however small the file's buffers are.
const MAX_ELEMENTS_WITHOUT_DATA: usize = 1 << 20;

pub struct Accessor<'a> {
    index: usize,
    /// How many elements there are.
    pub count: usize,
    /// How many components each has.
    pub width: usize,
    component: ComponentType,
    normalized: bool,
    bytes: &'a [u8],
    stride: usize,
    /// The elements that a sparse accessor replaces.
    sparse_values: FxHashMap<usize, &'a [u8]>,
    load: &'a Load<'a>,
}

impl Asset<'_> {
    pub fn accessor(&self, index: usize) -> Result<Accessor<'_>, String> {
        let json = lookup(&self.document.accessors, "accessor", index)?;
        self.open_accessor(index, json).within(|| format!("accessor {index}"))
    }

    /// Creates a substitute for accessor `index`, from elements that were decoded elsewhere.
    pub fn packed_accessor<'a>(
        &'a self,
        index: usize,
        [count, width]: [usize; 2],
        component: ComponentType,
        normalized: bool,
        bytes: &'a [u8],
    ) -> Accessor<'a> {
        let (stride, sparse_values) = (width * component.size(), FxHashMap::default());
        Accessor { index, count, width, component, normalized, bytes, stride, sparse_values, load: self.load }
    }

    fn open_accessor(&self, index: usize, json: &gltf::json::Accessor) -> Result<Accessor<'_>, String> {
        let (Valid(GenericComponentType(component)), Valid(shape)) = (json.component_type, json.type_) else {
            return Err("its type or componentType is not one of glTF's".into());
        };
        let (count, width) = (json.count.0, shape.multiplicity());
        let size = width * component.size();
        let (bytes, stride) = match json.buffer_view {
            Some(view) => self.elements(view.value(), json.byte_offset.unwrap_or_default().0, count, size)?,
            None if count <= MAX_ELEMENTS_WITHOUT_DATA as u64 || count <= self.byte_count() as u64 => (&[0; 64][..], 0),
            None => return Err(format!("it claims {count} elements, but has no data")),
        };
        let count = count as usize;
        let sparse_values = json.sparse.as_ref().map(|sparse| self.read_sparse(sparse, count, size)).transpose();
        let sparse_values = sparse_values.within(|| "its sparse part")?.unwrap_or_default();
        Ok(Accessor {
            stride,
            sparse_values,
            ..self.packed_accessor(index, [count, width], component, json.normalized, bytes)
        })
    }

    /// The bytes and stride of `count` elements of `size` bytes each.
    fn elements(&self, view_index: usize, offset: u64, count: u64, size: usize) -> Result<(&[u8], usize), String> {
        let view = self.view(view_index)?;
        let stride = view.stride.unwrap_or(size);
        if stride < size {
            return Err(format!(
                "its elements have {size} bytes, but buffer view {view_index} has a stride of {stride}"
            ));
        }
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride as u64).saturating_add(size as u64));
        let bytes = slice(view.bytes, offset, length).ok_or_else(|| {
            let available = view.bytes.len();
            format!(
                "{count} elements need {length} bytes from byte {offset}, but buffer view {view_index} has {available}"
            )
        })?;
        Ok((bytes, stride))
    }

    fn read_sparse(&self, sparse: &Sparse, count: usize, size: usize) -> Result<FxHashMap<usize, &[u8]>, String> {
        let Sparse { indices, values, .. } = sparse;
        let Valid(IndexComponentType(component)) = indices.component_type else {
            return Err("its indices are not unsigned integers".into());
        };
        let (places, place_stride) =
            self.elements(indices.buffer_view.value(), indices.byte_offset.0, sparse.count.0, component.size())?;
        let (values, value_stride) =
            self.elements(values.buffer_view.value(), values.byte_offset.0, sparse.count.0, size)?;
        let entries = places.chunks(place_stride).zip(values.chunks(value_stride));
        entries
            .map(|(place, value)| match unsigned(place, component) as usize {
                place if place < count => Ok((place, value)),
                place => Err(format!("index {place} is past the {count} elements")),
            })
            .collect()
    }
}

impl Accessor<'_> {
    /// Reads every element as an index.
    pub fn indices(&self) -> Result<Vec<u32>, String> {
        self.check_width(1)?;
        self.load.charge(self.count, size_of::<u32>())?;
        // Each size has its own loop, so that no loop branches on the size at every element.
        match self.component {
            ComponentType::I8 | ComponentType::U8 => Ok(self.gather(None, |bytes| unsigned(bytes, ComponentType::U8))),
            ComponentType::I16 | ComponentType::U16 => {
                Ok(self.gather(None, |bytes| unsigned(bytes, ComponentType::U16)))
            }
            ComponentType::U32 => Ok(self.gather(None, |bytes| unsigned(bytes, ComponentType::U32))),
            ComponentType::F32 => Err(format!("accessor {} holds floats, and should hold integers", self.index)),
        }
    }

    /// Reads the `chosen` elements, which must exist, or else all. Normalised integers are scaled as in glTF 2.0,
    /// section 3.11.
    pub fn floats<const N: usize>(&self, chosen: Option<&[u32]>) -> Result<Vec<[f32; N]>, String> {
        self.check_width(N)?;
        self.load.charge(chosen.map_or(self.count, <[u32]>::len), size_of::<[f32; N]>())?;
        let scaled = |value: f32, max: f32| if self.normalized { (value / max).max(-1.0) } else { value };
        Ok(match self.component {
            ComponentType::F32 => self.convert(chosen, f32::from_le_bytes),
            ComponentType::I8 => self.convert(chosen, |bytes| scaled(i8::from_le_bytes(bytes).into(), 127.0)),
            ComponentType::U8 => self.convert(chosen, |bytes| scaled(u8::from_le_bytes(bytes).into(), 255.0)),
            ComponentType::I16 => self.convert(chosen, |bytes| scaled(i16::from_le_bytes(bytes).into(), 32767.0)),
            ComponentType::U16 => self.convert(chosen, |bytes| scaled(u16::from_le_bytes(bytes).into(), 65535.0)),
            ComponentType::U32 => {
                self.convert(chosen, |bytes| scaled(u32::from_le_bytes(bytes) as f32, u32::MAX as f32))
            }
        })
    }

    /// Treats integers as normalised, for colours and rotations, where they can mean nothing else.
    pub fn into_normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    /// Treats integers as unnormalised, for joint indices.
    pub fn into_integers(self) -> Self {
        Self { normalized: false, ..self }
    }

    fn check_width(&self, needed: usize) -> Result<(), String> {
        if self.width != needed {
            return Err(format!("accessor {} has {} components to an element, not {needed}", self.index, self.width));
        }
        Ok(())
    }

    fn convert<const N: usize, const SIZE: usize>(
        &self,
        chosen: Option<&[u32]>,
        number: impl Fn([u8; SIZE]) -> f32,
    ) -> Vec<[f32; N]> {
        self.gather(chosen, |element| {
            let components = element[..N * SIZE].as_chunks().0;
            from_fn(|component| number(components[component]))
        })
    }

    fn gather<T>(&self, chosen: Option<&[u32]>, read: impl Fn(&[u8]) -> T) -> Vec<T> {
        let stored = |index: usize| &self.bytes[index * self.stride..];
        let element = |index: usize| read(self.sparse_values.get(&index).copied().unwrap_or_else(|| stored(index)));
        match chosen {
            Some(chosen) => chosen.iter().map(|&index| element(index as usize)).collect(),
            None if self.sparse_values.is_empty() => (0..self.count).map(|index| read(stored(index))).collect(),
            None => (0..self.count).map(element).collect(),
        }
    }
}

#[inline]
fn unsigned(bytes: &[u8], component: ComponentType) -> u32 {
    match component {
        ComponentType::I8 | ComponentType::U8 => bytes[0].into(),
        ComponentType::I16 | ComponentType::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
        ComponentType::U32 | ComponentType::F32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
    }
}
