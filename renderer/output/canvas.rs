//! Offscreen rendering.

use ash::vk;

use super::target::TargetImage;
use super::{Frame, Pending, Renderer, Target};
use crate::error::Result;
use crate::gpu::{self, ColorSpace, Gpu, GpuError, ImageDesc};
use crate::passes::Encoding;
use crate::scene::{AntiAliasing, PathTracing, Scene, TAA_FRAMES, View};
use crate::texture::{Image, ImageError};

/// The pixel format and colour encoding of a [`Canvas`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CanvasFormat {
    /// The tonemapped image in 8-bit sRGB.
    #[default]
    Srgb8,
    /// Linear HDR radiance after exposure, without tonemapping, up to about 65,000.
    LinearFloat,
    /// The tonemapped image in 8-bit Display P3.
    DisplayP3,
    /// The tonemapped image in 10-bit HDR10. It is read back as floats, each a code value divided by 1023.
    Hdr10,
}

/// An offscreen render target that can be read back.
///
/// ```
/// # use ashlar::{Canvas, CanvasFormat, Gpu, Renderer, Scene, View};
/// let (gpu, scene) = (Gpu::headless()?, Scene::new());
/// let (mut renderer, canvas) = (Renderer::new(&gpu)?, Canvas::new(&gpu, [64, 48], CanvasFormat::LinearFloat)?);
/// renderer.render(&scene, &View::default(), &canvas)?;
/// assert_eq!(renderer.read(&canvas)?.size(), [64, 48]);
/// # Ok::<(), ashlar::Error>(())
/// ```
#[doc(alias("render target", "offscreen", "framebuffer"))]
#[derive(Debug)]
pub struct Canvas {
    target: Target,
    format: CanvasFormat,
}

impl Canvas {
    /// A canvas of this width and height.
    pub fn new(gpu: &Gpu, size: [u32; 2], format: CanvasFormat) -> Result<Self> {
        let (stored, encoding) = match format {
            CanvasFormat::Srgb8 => (vk::Format::R8G8B8A8_SRGB, Encoding::Display(ColorSpace::Srgb)),
            CanvasFormat::DisplayP3 => (vk::Format::R8G8B8A8_SRGB, Encoding::Display(ColorSpace::DisplayP3)),
            CanvasFormat::Hdr10 => (vk::Format::A2B10G10R10_UNORM_PACK32, Encoding::Display(ColorSpace::Hdr10)),
            CanvasFormat::LinearFloat => (vk::Format::R32G32B32A32_SFLOAT, Encoding::Light),
        };
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC;
        let image = gpu::Image::new(&gpu.device, "the picture", ImageDesc::new(size, stored), usage)?;
        Ok(Self { target: Target::new(TargetImage::own(image), encoding), format })
    }

    /// The canvas as a [`Frame`](super::Frame) takes it.
    pub fn target(&self) -> &Target {
        &self.target
    }
}

impl Renderer {
    /// Draws `scene` as [`render_still`](Self::render_still) does, and returns the image in 8-bit sRGB.
    pub fn render_image(&mut self, scene: &Scene, view: &View, size: [u32; 2]) -> Result<Image> {
        let canvas = Canvas::new(&self.gpu, size, CanvasFormat::Srgb8)?;
        self.render_still(scene, view, &canvas)?;
        self.read(&canvas)
    }

    /// Submits a frame that draws `scene` into `canvas`, and returns without waiting for it.
    pub fn render(&mut self, scene: &Scene, view: &View, canvas: &Canvas) -> Result<()> {
        self.submit(|frame| {
            frame.update_for(scene, view)?;
            frame.draw(view, &canvas.target)
        })
    }

    /// Like [`render`](Self::render), but the result does not depend on earlier frames: auto exposure has adapted,
    /// TAA has converged, and the path tracer has all its samples.
    pub fn render_still(&mut self, scene: &Scene, view: &View, canvas: &Canvas) -> Result<()> {
        self.render_still_with_progress(scene, view, canvas, |_| {})
    }

    /// Like [`render_still`](Self::render_still), and tells `progress` how many samples a path tracer has taken.
    pub fn render_still_with_progress(
        &mut self,
        scene: &Scene,
        view: &View,
        canvas: &Canvas,
        mut progress: impl FnMut(u32),
    ) -> Result<()> {
        self.reset_history(view.id);
        let view = &view.as_drawn();
        if let Some(wanted) = view.path_tracing {
            // Denoising and post-processing are needed only in the last frame.
            let path_tracing = Some(PathTracing { denoise: false, ..wanted });
            let plain = View { path_tracing, bloom: None, auto_exposure: None, ..*view };
            let mut samples = 0;
            while samples < wanted.samples {
                self.render(scene, &plain, canvas)?;
                self.finish()?;
                samples = self.stats().traced_samples.unwrap_or(wanted.samples);
                progress(samples);
            }
        }
        let frames = if view.anti_aliasing == AntiAliasing::Taa { TAA_FRAMES } else { 1 };
        // These come after TAA, so only the last frame needs them.
        let plain = View { bloom: None, depth_of_field: None, ..*view };
        view.check()?;
        (1..=frames).try_for_each(|number| {
            self.submit(|frame| {
                if number == 1 {
                    frame.update(scene)?;
                }
                frame.draw_view(if number == frames { view } else { &plain }, &canvas.target, true, &mut |_| Ok(()))
            })
        })
    }

    /// Waits for the device, and returns what was last drawn into `canvas`. [`Frame::read`] does not wait.
    #[doc(alias("readback", "screenshot"))]
    pub fn read(&mut self, canvas: &Canvas) -> Result<Image> {
        self.read_back_blocking(|frame| frame.read(canvas))
    }
}

impl Frame<'_> {
    /// Reads back what has been drawn into `canvas` so far.
    pub fn read(&mut self, Canvas { target, format }: &Canvas) -> Result<Pending<Image>> {
        self.check_target(target)?;
        if !target.color.image.states.lock()[0].has_contents() {
            return Err(GpuError::invalid("reading a canvas", "nothing has been drawn into it").into());
        }
        let (size, format, mut graph) = (target.size(), *format, self.backend.graph());
        let (image, texel_size) =
            (target.color.import(&mut graph), if format == CanvasFormat::LinearFloat { 16 } else { 4 });
        let pending = Pending::of_images(&mut graph, &[image], texel_size, move |bytes| {
            whole_image(match format {
                CanvasFormat::Hdr10 => {
                    Image::from_float(size, bytes.as_chunks().0.iter().map(unpack_ten_bits).collect())
                }
                CanvasFormat::Srgb8 | CanvasFormat::DisplayP3 => {
                    Image::from_rgba8(size, bytemuck::pod_collect_to_vec(bytes))
                }
                CanvasFormat::LinearFloat => Image::from_float(size, bytemuck::pod_collect_to_vec(bytes)),
            })
        })?;
        graph.execute()?;
        Ok(pending)
    }
}

pub(super) fn whole_image(image: Result<Image, ImageError>) -> Image {
    image.expect("a read-back has a texel for each pixel")
}

fn unpack_ten_bits(bytes: &[u8; 4]) -> [f32; 4] {
    let word = u32::from_ne_bytes(*bytes);
    [(0, 1023), (10, 1023), (20, 1023), (30, 3)].map(|(shift, max)| (word >> shift & max) as f32 / max as f32)
}
