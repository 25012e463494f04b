//! Custom passes, which users add to a view's render graph.

mod bindings;
mod pass;
mod resources;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;
use bytemuck::Zeroable;
pub use pass::{Pass, PassBlend, PassDepth};
use resources::ResourceKind;
pub use resources::{DeviceBuffer, PassFormat, PassResource};

use super::post::resolve::{LIGHT_FORMAT, resolve};
use super::{Display, Prepass, PrepassProduct, RenderView, SceneTargets};

use crate::error::Result;
use crate::gpu::{GpuError, ImageDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load, Sampled};
use crate::scene::{Handle, Node};
use crate::shaders::{Snapshot, SnapshotConstants, SnapshotPush};
use crate::spirv::Shader;

/// Where in a view's frame your passes run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PassPoint {
    /// Before anything is drawn. There is no picture yet.
    Start,
    /// Opaque surfaces and the sky are drawn. The picture is exposed linear light, multiplied by its alpha.
    AfterOpaque,
    /// All surfaces are drawn, and post effects are still to come.
    AfterTransparent,
    /// The picture is tonemapped and in the target's format. There is no depth to test against.
    Overlay,
}

/// Adds your own passes to a view's frame graph, which gives them barriers, labels and timers, and
/// drops those whose results nothing uses. See [`Frame::draw_with`](crate::Frame::draw_with).
///
/// ```
/// # use ashlar::{PassBlend, PassPoint, Passes, Result, Shader};
/// fn add_vignette(passes: &mut Passes, shader: Shader, strength: f32) -> Result<()> {
///     if passes.point() != PassPoint::Overlay {
///         return Ok(());
///     }
///     passes.add("vignette", shader).push(&strength.to_ne_bytes()).blend(PassBlend::Over).fullscreen()
/// }
/// ```
#[doc(alias = "render graph", alias = "custom pass")]
pub struct Passes<'g, 'a> {
    graph: &'g mut Graph<'a>,
    draw: Draw<'g>,
    prepass: &'g mut Prepass,
    point: PassPoint,
    /// What a pass draws into unless it names a target.
    picture: Option<ImageId>,
}

/// The state that is the same at every `PassPoint` of one view's draw.
#[derive(Clone, Copy)]
struct Draw<'g> {
    number: u64,
    gpu_scene: &'g GpuScene,
    render_view: &'g RenderView,
    images: SceneTargets,
    display: Display,
}

/// The user's callback, which runs at each `PassPoint`.
pub(crate) type AddPasses<'f> = &'f mut dyn FnMut(&mut Passes) -> Result<()>;

/// Runs the user's callback at each `PassPoint` of one view's draw.
pub(crate) struct Hooks<'g, 'f> {
    draw: Draw<'g>,
    add: AddPasses<'f>,
}

impl<'g, 'f> Hooks<'g, 'f> {
    pub fn new(
        add: AddPasses<'f>,
        gpu_scene: &'g GpuScene,
        render_view: &'g RenderView,
        images: SceneTargets,
        display: Display,
    ) -> Self {
        static DRAWS: AtomicU64 = AtomicU64::new(0);
        Self {
            draw: Draw { number: DRAWS.fetch_add(1, Ordering::Relaxed), gpu_scene, render_view, images, display },
            add,
        }
    }

    pub fn run(&mut self, graph: &mut Graph, prepass: &mut Prepass, point: PassPoint) -> Result<()> {
        let picture = match point {
            PassPoint::Start => None,
            PassPoint::AfterOpaque | PassPoint::AfterTransparent => Some(self.draw.images.light),
            PassPoint::Overlay => Some(self.draw.display.image),
        };
        (self.add)(&mut Passes { graph, draw: self.draw, prepass, point, picture })
    }
}

impl<'g, 'a> Passes<'g, 'a> {
    /// Where in the frame the passes that are added now will run.
    pub fn point(&self) -> PassPoint {
        self.point
    }

    /// The picture's width and height in pixels. With SSAA the scene is drawn larger than this until
    /// [`PassPoint::Overlay`], so read [`light`](Self::light) and [`depth`](Self::depth) by UV, not by `gl_FragCoord`.
    pub fn size(&self) -> [u32; 2] {
        self.draw.display.size(self.graph)
    }

    /// Starts a pass that runs `shader`. Captures and timings show `name`.
    pub fn add(&mut self, name: &'static str, shader: Shader) -> Pass<'_, 'g, 'a> {
        Pass::new(self, name, shader)
    }

    /// An image that has no contents until a pass writes it.
    pub fn image(&mut self, name: &'static str, size: [u32; 2], format: PassFormat) -> PassResource {
        let image = self.graph.image(name, ImageDesc::new(size, PassFormat::ALL[format as usize].1));
        self.resource(ResourceKind::Image(image))
    }

    /// Bytes for passes to read, as a uniform or a storage buffer.
    pub fn constants(&mut self, bytes: &[u8]) -> Result<PassResource> {
        let staged = self.graph.constants(bytes)?;
        Ok(self.resource(ResourceKind::Constants(staged)))
    }

    /// A buffer for passes to read and write.
    pub fn buffer(&mut self, buffer: &DeviceBuffer) -> Result<PassResource> {
        let imported = buffer.import(self.graph)?;
        Ok(self.resource(ResourceKind::Buffer(imported)))
    }

    /// A copy of the scene's light as it is now, with one half-float texel for each pixel.
    #[doc(alias = "scene_color")]
    pub fn light(&mut self) -> Result<PassResource> {
        self.snapshot(false)
    }

    /// Each pixel's distance along the view's axis as it is now, in metres. Where there is nothing, it is 1e30.
    #[doc(alias = "linear_depth")]
    pub fn depth(&mut self) -> Result<PassResource> {
        self.snapshot(true)
    }

    /// A product of the view's prepass, at any point. It is as large as the scene is drawn, so read it by UV.
    ///
    /// The prepass draws the opaque and masked surfaces once, for all that ambient occlusion, TAA and your passes ask of it.
    ///
    /// ```
    /// # use ashlar::{PassBlend, PassPoint, Passes, PrepassProduct, Result, Shader};
    /// fn add_creases(passes: &mut Passes, shader: Shader) -> Result<()> {
    ///     if passes.point() != PassPoint::Overlay {
    ///         return Ok(());
    ///     }
    ///     let normals = passes.prepass(PrepassProduct::Normals);
    ///     passes.add("creases", shader).bind("normals", normals).blend(PassBlend::Over).fullscreen()
    /// }
    /// ```
    pub fn prepass(&mut self, product: PrepassProduct) -> PassResource {
        let image = self.prepass.product(self.graph, product);
        self.resource(ResourceKind::Image(image))
    }

    /// The values that a node has in [`PrepassProduct::Ids`] in this frame: those of all instances of
    /// its first part, then of its second, and so on. The range is empty if the node is not drawn.
    pub fn ids_of(&self, node: Handle<Node>) -> Range<u32> {
        let instances = self.draw.gpu_scene.instances.of_node(node);
        instances.start + 1..instances.end + 1
    }

    fn snapshot(&mut self, is_depth: bool) -> Result<PassResource> {
        if self.point == PassPoint::Start {
            return Err(GpuError::invalid("copying the scene's picture", "nothing is drawn yet at the start").into());
        }
        let (Draw { gpu_scene, render_view, images, .. }, size) = (self.draw, self.size());
        let picture = resolve(self.graph, gpu_scene, images, &render_view.view, size)?;
        let format = if is_depth { vk::Format::R32_SFLOAT } else { LIGHT_FORMAT };
        let copy = self.graph.image("snapshot", ImageDesc::new(size, format));
        if is_depth {
            linearize_depth(self.graph, picture.texels(picture.depth), render_view, copy);
        } else {
            let pass = self.graph.pass("snapshot", Snapshot { source: picture.texels(picture.light) });
            pass.color(copy, Load::DontCare).fullscreen(SnapshotConstants::default(), SnapshotPush::zeroed());
        }
        Ok(self.resource(ResourceKind::Image(copy)))
    }

    fn resource(&self, kind: ResourceKind) -> PassResource {
        PassResource { draw: self.draw.number, kind }
    }
}

/// Fills `target` with the distance along the view's axis of each value of a depth buffer.
pub(super) fn linearize_depth(graph: &mut Graph, depth: Sampled, render_view: &RenderView, target: ImageId) {
    let lens = render_view.lens();
    graph.pass("linear depth", Snapshot { source: depth }).color(target, Load::DontCare).fullscreen(
        SnapshotConstants { is_depth: true, is_perspective: lens.is_perspective },
        SnapshotPush { near: lens.near as f32, far: lens.far as f32 },
    );
}

impl std::fmt::Debug for Passes<'_, '_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Passes").field("point", &self.point).finish_non_exhaustive()
    }
}
