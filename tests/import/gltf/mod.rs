mod animation;
mod compressed;
mod extensions;
mod faults;
mod materials;
mod meshes;
mod nodes;

use bytemuck::Pod;
use serde_json::{Value, json};

use crate::{Folder, Loaded};

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// A component, and glTF's number for its type.
trait Component: Pod {
    const TYPE: u32;
}

macro_rules! components {
    ($($type:ty = $number:literal),*) => { $(impl Component for $type { const TYPE: u32 = $number; })* };
}
components!(i8 = 5120, u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

/// A document under construction, with one buffer.
struct Gltf {
    json: Value,
    buffer: Vec<u8>,
    folder: Folder,
}

impl Gltf {
    fn new() -> Self {
        Self { json: json!({"asset": {"version": "2.0"}}), buffer: Vec::new(), folder: Folder::new() }
    }

    /// Node 0, which draws mesh 0, whose positions are accessor 0.
    fn with_positions<T: Component>(positions: &[[T; 3]]) -> Self {
        let mut gltf = Self::new();
        gltf.add("meshes", json!({"primitives": [{}]}));
        gltf.add("nodes", json!({"name": "shape", "mesh": 0}));
        gltf.attribute("POSITION", positions);
        gltf
    }

    fn triangle() -> Self {
        Self::with_positions(&TRIANGLE)
    }

    fn add(&mut self, kind: &str, item: Value) -> usize {
        let mut items = self.json[kind].as_array().cloned().unwrap_or_default();
        items.push(item);
        self.json[kind] = json!(items);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.json["buffers"][0]["byteLength"] = self.buffer.len().into();
        self.add("bufferViews", view)
    }

    fn accessor<T: Component, const N: usize>(&mut self, elements: &[[T; N]]) -> usize {
        if self.json["buffers"].is_null() {
            self.add("buffers", json!({}));
        }
        let (view, shape) = (self.view(bytemuck::cast_slice(elements)), ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1]);
        self.add(
            "accessors",
            json!({"bufferView": view, "componentType": T::TYPE, "count": elements.len(), "type": shape}),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Returns the new accessor's JSON.
    fn attribute<T: Component, const N: usize>(&mut self, name: &str, elements: &[[T; N]]) -> &mut Value {
        let accessor = self.accessor(elements);
        self.primitive()["attributes"][name] = accessor.into();
        &mut self.json["accessors"][accessor]
    }

    fn indices<T: Component>(&mut self, indices: &[T]) {
        self.primitive()["indices"] = self.accessor::<T, 1>(indices.as_chunks().0).into();
    }

    fn material(&mut self, material: Value) {
        self.primitive()["material"] = self.add("materials", material).into();
    }

    /// Adds a texture whose image is a file of this name.
    fn texture(&mut self, name: &str) -> usize {
        self.folder.image(name, [2, 1], |_, _| [128, 128, 255, 255]);
        let image = self.add("images", json!({"uri": name}));
        self.add("textures", json!({"source": image}))
    }

    fn glb(&self) -> Vec<u8> {
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let size = |length: usize| (length as u32).to_le_bytes();
        let chunks = [&size(text.len())[..], b"JSON", &text, &size(self.buffer.len()), b"BIN\0", &self.buffer].concat();
        [b"glTF", &size(2)[..], &size(12 + chunks.len()), &chunks].concat()
    }

    fn load(&self) -> Loaded {
        self.folder.write("model.glb", self.glb()).load("model.glb")
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        self.folder.write("model.glb", self.glb()).assert_refused("model.glb", cause);
    }
}
