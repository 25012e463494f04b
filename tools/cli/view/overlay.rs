//! egui's input and its triangles, which are drawn as an overlay pass.

use ashlar::window::{Input, PointerEvent};
use ashlar::{DeviceBuffer, Gpu, PassBlend, Passes, Result, Shader};
use egui::epaint::{ClippedPrimitive, ImageData, Primitive};
use egui::{Color32, ColorImage, Context, Event, Modifiers, Pos2, RawInput, Rect, Ui, Vec2, ViewportId};

const MODULES: [&[u8]; 2] = [
    include_bytes!(concat!(env!("OUT_DIR"), "/panel.vert.spv")),
    include_bytes!(concat!(env!("OUT_DIR"), "/panel.frag.spv")),
];
const POINTS_PER_WHEEL_STEP: f32 = 40.0;

pub struct Overlay {
    pub context: Context,
    shader: Shader,
    /// The fonts, which are the panel's only texture.
    atlas: ColorImage,
    uploaded_atlas: Option<DeviceBuffer>,
    primitives: Vec<ClippedPrimitive>,
    pointer: Pos2,
    seconds: f64,
}

impl Overlay {
    pub fn new() -> Result<Self> {
        let context = Context::default();
        context.set_theme(egui::Theme::Dark);
        // Animated widgets would redraw the whole scene for many frames.
        context.all_styles_mut(|style| {
            (style.animation_time, style.scroll_animation) = (0.0, egui::style::ScrollAnimation::none())
        });
        let (shader, atlas) = (Shader::from_spirv("panel", &MODULES)?, ColorImage::filled([1; 2], Color32::WHITE));
        Ok(Self {
            context,
            shader,
            atlas,
            uploaded_atlas: None,
            primitives: Vec::new(),
            pointer: Pos2::ZERO,
            seconds: 0.0,
        })
    }

    /// Lays out a frame of the interface.
    pub fn run(&mut self, gpu: &Gpu, input: &Input, size: [u32; 2], add_contents: impl FnMut(&mut Ui)) -> Result<()> {
        let raw = self.raw_input(input, size);
        let mut output = self.context.run_ui(raw, add_contents);
        for delta in output.textures_delta.set.remove(&egui::TextureId::default()).into_iter().flatten() {
            let ImageData::Color(image) = &delta.image;
            match delta.pos {
                None => self.atlas = (**image).clone(),
                Some([left, top]) => {
                    let pitch = self.atlas.resolution()[0];
                    let rows = self
                        .atlas
                        .pixels_mut()
                        .chunks_mut(pitch)
                        .skip(top)
                        .zip(image.pixels().chunks(image.resolution()[0]));
                    rows.for_each(|(old, new)| old[left..][..new.len()].copy_from_slice(new));
                }
            }
            self.uploaded_atlas = None;
        }
        output.textures_delta.clear();
        if self.uploaded_atlas.is_none() {
            let bytes: Vec<_> = self.atlas.pixels().iter().flat_map(Color32::to_array).collect();
            self.uploaded_atlas = Some(DeviceBuffer::new(gpu, &bytes)?);
        }
        self.primitives = self.context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        Ok(())
    }

    fn raw_input(&mut self, input: &Input, size: [u32; 2]) -> RawInput {
        let (scale, modifiers) = (input.scale() as f32, Modifiers::NONE);
        self.seconds += input.seconds();
        let event = |event: &PointerEvent| match *event {
            PointerEvent::Moved([x, y]) => {
                self.pointer = Pos2::new(x as f32, y as f32) / scale;
                Event::PointerMoved(self.pointer)
            }
            PointerEvent::LeftButton(pressed) => {
                Event::PointerButton { pos: self.pointer, button: egui::PointerButton::Primary, pressed, modifiers }
            }
            PointerEvent::Wheel(steps) => Event::MouseWheel {
                unit: egui::MouseWheelUnit::Point,
                delta: Vec2::new(0.0, steps as f32 * POINTS_PER_WHEEL_STEP),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
                modifiers,
            },
            _ => Event::PointerGone,
        };
        let events = input.pointer_events().iter().map(event).collect();
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, Vec2::new(size[0] as f32, size[1] as f32) / scale));
        let mut raw = RawInput { screen_rect, events, time: Some(self.seconds), ..Default::default() };
        raw.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        raw
    }

    pub fn draw(&self, passes: &mut Passes) -> Result<()> {
        let Some(atlas) = &self.uploaded_atlas else { return Ok(()) };
        let (mut vertices, mut indices, mut draws) = (Vec::<[u32; 6]>::new(), Vec::new(), Vec::new());
        for ClippedPrimitive { clip_rect, primitive } in &self.primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            draws.push((clip_rect, indices.len() as u32, mesh.indices.len() as u32));
            indices.extend(mesh.indices.iter().map(|index| index + vertices.len() as u32));
            vertices.extend(mesh.vertices.iter().map(|vertex| {
                let [x, y, u, v] = [vertex.pos.x, vertex.pos.y, vertex.uv.x, vertex.uv.y].map(f32::to_bits);
                [x, y, u, v, u32::from_le_bytes(vertex.color.to_array()), 0]
            }));
        }
        let (vertices, indices) =
            (passes.constants(bytemuck::cast_slice(&vertices))?, passes.constants(bytemuck::cast_slice(&indices))?);
        let (atlas, [columns, rows]) = (passes.buffer(atlas)?, self.atlas.resolution().map(|side| side as u32));
        let [width, height] = passes.size().map(|side| side as f32 / self.context.pixels_per_point());
        for (clip, first, count) in draws {
            let floats = [clip.min.x, clip.min.y, clip.max.x, clip.max.y, width, height].map(f32::to_bits);
            let push = [&floats[..], &[columns, rows, first]].concat();
            let pass = passes
                .add("panel", self.shader)
                .bind("vertices", vertices)
                .bind("indices", indices)
                .bind("atlas", atlas);
            pass.push(bytemuck::cast_slice(&push)).blend(PassBlend::Over).draw(count, 1)?;
        }
        Ok(())
    }
}
