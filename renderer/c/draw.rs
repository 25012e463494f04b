//! Renderers, and the frames that they draw into a canvas, a window or the host's images.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, give, given, guard, invalid, required_values, text};
use super::device::gpu_of;
use super::objects::{AshlarItem, AshlarObject, register, with};
use super::scene::with_scene;
use super::view::AshlarView;
use crate::{
    Canvas, CanvasFormat, Frame, Gpu, Handle, HostImage, Image, Pending, Pick, Renderer, Scene, Surface, Target, View,
};

struct Drawer {
    renderer: Renderer,
    gpu: Gpu,
    pick: Option<Pending<Option<Pick>>>,
}

struct Picture {
    canvas: Canvas,
    /// The copies that are on their way, oldest first.
    copies: Vec<Pending<Image>>,
}

/// A renderer keeps a copy of the last scene that it drew, so give each scene its own.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_renderer_create(
    gpu: AshlarObject,
    renderer: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    give(renderer, || {
        gpu_of(gpu).and_then(|gpu| Ok(register(Drawer { renderer: Renderer::new(&gpu)?, gpu, pick: None })))
    })
}

/// An image to draw into and read back, in 8-bit sRGB with alpha.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_canvas_create(
    gpu: AshlarObject,
    width: u32,
    height: u32,
    canvas: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    give(canvas, || {
        Ok(register(Picture {
            canvas: Canvas::new(&gpu_of(gpu)?, [width, height], CanvasFormat::Srgb8)?,
            copies: Vec::new(),
        }))
    })
}

/// What one frame draws.
#[repr(C)]
pub struct AshlarFrame {
    pub scene: AshlarObject,
    pub views: *const AshlarView,
    pub view_count: usize,
}

type Record<'r> = &'r mut dyn FnMut(&mut Frame, &Target) -> crate::Result<()>;

/// Calls `submit` with the renderer, and with what records `frame`.
///
/// # Safety
/// As the module says.
unsafe fn draw<R>(
    renderer: AshlarObject,
    frame: Option<&AshlarFrame>,
    submit: impl FnOnce(&mut Renderer, &Gpu, Record) -> Outcome<R>,
) -> Outcome<R> {
    let frame = given(frame, "the frame")?;
    // SAFETY: passed on to the caller.
    let views = unsafe { required_values(frame.views, frame.view_count, "the frame's list of views") }?;
    let settings: Vec<View> = views.iter().map(AshlarView::settings).collect::<Outcome<_>>()?;
    with(renderer, "renderer", |Drawer { renderer, gpu, pick }: &mut Drawer| {
        with_scene(frame.scene, |scene: &mut Scene| {
            submit(renderer, gpu, &mut |frame, whole| {
                frame.update(scene)?;
                for (view, settings) in views.iter().zip(&settings) {
                    let [left, top, width, height] = view.viewport;
                    let part = if width == 0 { whole.clone() } else { whole.viewport([left, top], [width, height])? };
                    frame.draw(settings, &if view.over { part.over() } else { part.clone() })?;
                    if view.pick {
                        *pick = Some(frame.pick(settings, part.size(), view.pick_pixel)?);
                    }
                }
                Ok(())
            })
        })
    })
}

/// Submits a frame that draws into `canvas`, and returns without waiting for it. With `copy_back`,
/// the picture is then on its way to `ashlar_collect_picture`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_render(
    renderer: AshlarObject,
    frame: Option<&AshlarFrame>,
    canvas: AshlarObject,
    copy_back: bool,
) -> AshlarStatus {
    let submit = |renderer: &mut Renderer, _: &Gpu, record: Record| {
        with(canvas, "canvas", |Picture { canvas, copies }: &mut Picture| {
            let copy = renderer.submit(|frame| {
                record(frame, canvas.target())?;
                copy_back.then(|| frame.read(canvas)).transpose()
            });
            copies.extend(copy?);
            Ok(())
        })
    };
    // SAFETY: as the module says.
    guard(|| unsafe { draw(renderer, frame, submit) })
}

/// Draws a frame into a window that is this many pixels wide and high. `shown` is false if the
/// window cannot show a picture now, as when it is minimised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_present(
    renderer: AshlarObject,
    frame: Option<&AshlarFrame>,
    surface: AshlarObject,
    width: u32,
    height: u32,
    shown: Option<&mut MaybeUninit<bool>>,
) -> AshlarStatus {
    let submit = |renderer: &mut Renderer, _: &Gpu, record: Record| {
        with(surface, "surface", |surface: &mut Surface| Ok(renderer.present_with(surface, [width, height], record)?))
    };
    // SAFETY: as the module says.
    give(shown, || unsafe { draw(renderer, frame, submit) })
}

/// A 2D, single-sampled attachment of the host's.
#[repr(C)]
pub struct AshlarHostImage {
    /// A `VkImage`.
    pub image: u64,
    /// Its `VkFormat`.
    pub format: i32,
    pub size: [u32; 2],
    /// The `VkImageLayout` that it is in. `UNDEFINED` gives up its contents.
    pub initial_layout: i32,
    /// The `VkImageLayout` to leave it in.
    pub final_layout: i32,
}

/// Records a frame into the host's `VkCommandBuffer`. `depth` may be null.
///
/// The buffer must be a primary one that is recording, outside any render pass. It must then be submitted
/// once, to the same queue as every other frame and before any later one, even if this fails. The
/// images and the renderer must live until the frame has finished.
///
/// `finished` is the number of the latest frame that the device has finished, or 0. `number` is set to
/// this frame's, even on failure, unless nothing was recorded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_record(
    renderer: AshlarObject,
    frame: Option<&AshlarFrame>,
    command_buffer: *mut c_void,
    color: Option<&AshlarHostImage>,
    depth: Option<&AshlarHostImage>,
    finished: u64,
    number: Option<&mut MaybeUninit<u64>>,
) -> AshlarStatus {
    let describe = |&AshlarHostImage { image, format, size, initial_layout, final_layout }: &AshlarHostImage| {
        HostImage { image, format, size, initial_layout, final_layout }
    };
    let submit = |renderer: &mut Renderer, gpu: &Gpu, record: Record| {
        let commands = given((!command_buffer.is_null()).then_some(command_buffer as u64), "the command buffer")?;
        let (color, number) = (given(color, "the colour image")?, given(number, "the place for the frame's number")?);
        // SAFETY: the host vouches for its handles.
        let (target, mut frame) = unsafe {
            (Target::from_host(gpu, describe(color), depth.map(describe))?, renderer.begin(commands, finished))
        };
        number.write(frame.number());
        Ok(record(&mut frame, &target)?)
    };
    // SAFETY: as the module says.
    guard(|| unsafe { draw(renderer, frame, submit) })
}

/// Waits for the frames that the renderer has submitted.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_finish(renderer: AshlarObject) -> AshlarStatus {
    guard(|| with(renderer, "renderer", |drawer: &mut Drawer| Ok(drawer.renderer.finish()?)))
}

/// Takes the oldest picture that was copied back from `canvas`, if it has arrived. It never waits.
/// `pixels` has room for `size` bytes, which must be four for each pixel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_collect_picture(
    renderer: AshlarObject,
    canvas: AshlarObject,
    pixels: *mut u8,
    size: usize,
    arrived: Option<&mut MaybeUninit<bool>>,
) -> AshlarStatus {
    give(arrived, || {
        with(renderer, "renderer", |drawer: &mut Drawer| Ok(drawer.renderer.poll()?))?;
        with(canvas, "canvas", |Picture { canvas, copies }: &mut Picture| {
            let needed = 4 * canvas.target().size().iter().map(|&side| side as usize).product::<usize>();
            if pixels.is_null() || size != needed {
                return Err(invalid(format!("the place for the pixels is null, or has {size} bytes and not {needed}")));
            }
            let Some(image) = copies.first().and_then(Pending::get) else { return Ok(false) };
            drop(copies.remove(0));
            // SAFETY: as the module says, and the picture has `size` bytes.
            unsafe { pixels.copy_from_nonoverlapping(image.to_srgb8().as_ptr().cast(), size) };
            Ok(true)
        })
    })
}

/// Waits for the device, and writes what `canvas` holds as a PNG or JPEG file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_canvas_save(
    renderer: AshlarObject,
    canvas: AshlarObject,
    path: *const c_char,
) -> AshlarStatus {
    guard(|| {
        // SAFETY: as the module says.
        let path = unsafe { text(path, "the path") }?;
        with(renderer, "renderer", |drawer: &mut Drawer| {
            with(canvas, "canvas", |picture: &mut Picture| Ok(drawer.renderer.read(&picture.canvas)?.save(path)?))
        })
    })
}

/// What is seen at a pixel.
#[derive(Default)]
#[repr(C)]
pub struct AshlarPick {
    /// Whether the answer has come. Until then the rest is zero.
    pub arrived: bool,
    /// Zero where there is nothing, or a simulation that follows no node.
    pub node: AshlarItem,
    pub part: usize,
    pub instance: usize,
    /// In the world.
    pub position: [f64; 3],
}

/// Takes the answer to the last view that asked for a pick, if it has arrived. It never waits.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_collect_pick(
    renderer: AshlarObject,
    pick: Option<&mut MaybeUninit<AshlarPick>>,
) -> AshlarStatus {
    give(pick, || {
        with(renderer, "renderer", |drawer: &mut Drawer| {
            drawer.renderer.poll()?;
            let Some(found) = drawer.pick.as_ref().and_then(Pending::get) else { return Ok(AshlarPick::default()) };
            drawer.pick = None;
            Ok(found.map_or(
                AshlarPick { arrived: true, ..Default::default() },
                |Pick { node, part, instance, position }| AshlarPick {
                    arrived: true,
                    node: node.map_or(0, Handle::to_bits),
                    part,
                    instance,
                    position,
                },
            ))
        })
    })
}
