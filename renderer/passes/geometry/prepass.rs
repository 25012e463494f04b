//! The prepass: one draw of a view's opaque geometry, whose products are depth, normals, motion
//! vectors and instance ids.
//!
//! Passes ask for a product while they are added to the graph. At the end of the frame the prepass is
//! inserted before them, with just those attachments. If none was asked for, nothing is drawn.

use ash::vk;

use super::depth_only::{DepthOnlyDraw, DepthPass};
use super::mesh_draws::MeshDraws;
use super::motion::MotionHistory;
use super::surface_prepass::{PrepassTargets, SurfacePrepassDraw};
use crate::gpu::{Depth, ImageDesc, RasterState, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Bookmark, Graph, ImageId, Load, Pipeline};
use crate::passes::RenderView;
use crate::passes::custom::linearize_depth;
use crate::shaders::{DownsampleDepth, DownsampleDepthPush, MotionVectors, MotionVectorsPush};
use crate::visibility::{DrawList, DrawLists};

const NAME: &str = "prepass";
const CLEAR: Load = Load::Clear([0.0; 4]);
const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// An image of the view's opaque and masked surfaces, from the one pass that is drawn before all others.
/// See [`Passes::prepass`](crate::Passes::prepass).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "G-buffer")]
pub enum PrepassProduct {
    /// The distance along the view's axis in metres, or 1e30 where there is nothing.
    Depth,
    /// The unit shading normal in the world, on the side that is seen. Alpha is 1, and all is 0 where there is nothing.
    Normals,
    /// The pixels, right and down, that the point has moved since the view's last frame. The camera's motion counts,
    /// and TAA's jitter does not. Objects' own motion is known from the second frame in a row that asks for it.
    #[doc(alias = "velocity")]
    Motion,
    /// The id of the instance, from 1, or 0 where there is nothing. Read it as a `usampler2D`.
    /// [`Passes::ids_of`](crate::Passes::ids_of) gives a node's ids.
    Ids,
}

/// The products that a view's passes have asked for so far.
pub(crate) struct Prepass {
    bookmark: Bookmark,
    size: [u32; 2],
    linear_depth: Option<ImageId>,
    normals: Option<ImageId>,
    motion_vectors: Option<ImageId>,
    ids: Option<ImageId>,
    object_motion: Option<ImageId>,
    strided_depth: Option<(ImageId, u32)>,
}

impl Prepass {
    /// Reserves the current position in the graph's order of passes.
    pub fn new(graph: &Graph, render_view: &RenderView) -> Self {
        Self {
            bookmark: graph.bookmark(),
            size: render_view.size,
            linear_depth: None,
            normals: None,
            motion_vectors: None,
            ids: None,
            object_motion: None,
            strided_depth: None,
        }
    }

    pub fn product(&mut self, graph: &mut Graph, product: PrepassProduct) -> ImageId {
        let (image, name, format) = match product {
            PrepassProduct::Depth => (&mut self.linear_depth, "linear depth", vk::Format::R32_SFLOAT),
            PrepassProduct::Normals => (&mut self.normals, "normals", vk::Format::R16G16B16A16_SFLOAT),
            PrepassProduct::Motion => (&mut self.motion_vectors, "motion vectors", vk::Format::R32G32_SFLOAT),
            PrepassProduct::Ids => (&mut self.ids, "ids", vk::Format::R32_UINT),
        };
        *image.get_or_insert_with(|| graph.image(name, ImageDesc::new(self.size, format)))
    }

    /// Returns the motion that objects add to the camera's, as `outputs.glsl` encodes it. Transmissive
    /// surfaces write theirs too, and blended ones that have moved set the reactive mask.
    pub fn object_motion(&mut self, graph: &mut Graph) -> ImageId {
        let desc = ImageDesc::new(self.size, vk::Format::R16G16B16A16_SFLOAT);
        *self.object_motion.get_or_insert_with(|| graph.image("object motion", desc))
    }

    /// Returns the depth buffer at every `stride`-th pixel, from the first. Only GTAO asks for this.
    pub fn strided_depth(&mut self, graph: &mut Graph, stride: u32) -> ImageId {
        let desc = ImageDesc::new(self.size.map(|side| side.div_ceil(stride)), DEPTH_FORMAT);
        self.strided_depth.insert((graph.image("prepass depth", desc), stride)).0
    }

    /// Adds the passes that make the products, at the reserved place.
    pub fn draw<'a>(
        mut self,
        graph: &mut Graph<'a>,
        gpu_scene: &'a GpuScene,
        lists: &'a DrawLists,
        render_view: &RenderView,
        history: &mut MotionHistory,
    ) -> Result<()> {
        if self.motion_vectors.is_some() {
            self.object_motion(graph);
        }
        graph.insert_at(self.bookmark, |graph| {
            self.add_passes(graph, gpu_scene, lists, render_view, history)?;
            if self.object_motion.is_some() { history.save(graph, gpu_scene, lists) } else { Ok(()) }
        })
    }

    fn add_passes<'a>(
        &self,
        graph: &mut Graph<'a>,
        gpu_scene: &'a GpuScene,
        lists: &'a DrawLists,
        render_view: &RenderView,
        history: &mut MotionHistory,
    ) -> Result<()> {
        let previous = self.object_motion.map(|_| history.previous(graph)).transpose()?;
        // While only the camera moves, object motion is zero and needs no geometry.
        let previous = previous.filter(|previous| render_view.is_warm_up || previous.has_any_moved(gpu_scene, lists));
        let object_motion = self.object_motion.filter(|_| previous.is_some());
        if let (Some(image), None) = (self.object_motion, object_motion) {
            graph.clear_image("clear motion", image);
        }

        let depth_only = |render_view| DepthOnlyDraw { name: NAME, gpu_scene, render_view, kind: DepthPass::OPAQUE };
        let has_colors = object_motion.or(self.normals).or(self.ids).is_some();
        if !has_colors && self.linear_depth.or(self.motion_vectors).is_none() {
            // If only GTAO needs depth, it is drawn directly at GTAO's resolution.
            let Some((depth, stride)) = self.strided_depth else { return Ok(()) };
            return depth_only(&render_view.strided(stride)).draw(graph, &lists.opaque, depth);
        }

        let depth = match self.strided_depth {
            Some((depth, 1)) => depth,
            _ => graph.image("prepass depth", ImageDesc::new(self.size, DEPTH_FORMAT)),
        };
        let draw_list = |graph: &mut Graph<'a>, name, list: &'a DrawList, targets, load| {
            let motion = previous.as_ref().map(|it| it.bindings(graph, gpu_scene, list, render_view)).transpose()?;
            let draws = MeshDraws::new(graph, gpu_scene, list)?;
            SurfacePrepassDraw { name, gpu_scene, render_view, kind: DepthPass::OPAQUE, targets, motion }
                .draw(graph, draws, load)
        };
        let targets =
            PrepassTargets { object_motion, normals: self.normals, ids: self.ids, ..PrepassTargets::depth_only(depth) };
        if has_colors {
            draw_list(graph, NAME, &lists.opaque, targets, CLEAR)?;
        } else {
            depth_only(render_view).draw(graph, &lists.opaque, depth)?;
        }
        self.derive_from_depth(graph, depth, render_view)?;

        let targets = PrepassTargets { writes_depth: false, normals: None, ids: None, ..targets };
        for list in lists.translucent().filter(|_| object_motion.is_some() && render_view.uses_taa()) {
            draw_list(graph, "translucent motion", list, targets, Load::Keep)?;
        }
        Ok(())
    }

    /// Adds the fullscreen passes that make the other products from the depth buffer.
    fn derive_from_depth(&self, graph: &mut Graph, depth: ImageId, render_view: &RenderView) -> Result<()> {
        let nearest = graph.device().sampler(SamplerDesc::NEAREST)?;
        if let Some((target, stride @ 2..)) = self.strided_depth {
            let state = RasterState { depth: Depth::Write, ..RasterState::default() };
            let push = DownsampleDepthPush { stride: stride as i32 };
            graph
                .pass("downsample depth", DownsampleDepth { depth: depth.sampled(nearest) })
                .depth(target, Load::DontCare)
                .pipelines([Pipeline { constants: (), state }])
                .record(move |pass| pass.use_pipeline(0).push(&push).draw(3, 1));
        }
        if let Some(target) = self.linear_depth {
            linearize_depth(graph, depth.sampled(nearest), render_view, target);
        }
        if let Some((target, object_motion)) = self.motion_vectors.zip(self.object_motion) {
            let push = MotionVectorsPush {
                previous_clip_from_clip: render_view.previous_clip_from_clip().cast().into(),
                jitter: render_view.jitter.map(|offset| offset as f32),
                output_size: self.size.map(|side| (side / render_view.view.anti_aliasing.scale()) as f32),
            };
            let shader = MotionVectors { depth: depth.sampled(nearest), object_motion: object_motion.sampled(nearest) };
            graph.pass("motion vectors", shader).color(target, Load::DontCare).fullscreen((), push);
        }
        Ok(())
    }
}

/// An exact prepass, for picking or depth read-back. Translucent surfaces count in it too.
pub(crate) struct QueryPrepass<'a, 'v> {
    pub gpu_scene: &'a GpuScene,
    pub lists: &'a DrawLists,
    pub render_view: &'v RenderView,
    /// A blended fragment counts if it has at least this alpha.
    pub min_alpha: f32,
}

impl<'a> QueryPrepass<'a, '_> {
    /// Returns the reverse-Z depth buffer.
    pub fn depth(&self, graph: &mut Graph<'a>) -> Result<ImageId> {
        self.draw(graph, None)
    }

    pub fn ids_and_depth(&self, graph: &mut Graph<'a>) -> Result<[ImageId; 2]> {
        let ids = Prepass::new(graph, self.render_view).product(graph, PrepassProduct::Ids);
        Ok([ids, self.draw(graph, Some(ids))?])
    }

    fn draw(&self, graph: &mut Graph<'a>, ids: Option<ImageId>) -> Result<ImageId> {
        let &Self { gpu_scene, lists, render_view, min_alpha } = self;
        let depth = graph.image("prepass depth", ImageDesc::new(render_view.size, DEPTH_FORMAT));
        let (targets, kind) =
            (PrepassTargets { ids, ..PrepassTargets::depth_only(depth) }, DepthPass::Camera { min_alpha });
        let pass = SurfacePrepassDraw { name: NAME, gpu_scene, render_view, kind, targets, motion: None };
        for (index, list) in lists.all().enumerate() {
            let draws = MeshDraws::new(graph, gpu_scene, list)?;
            pass.draw(graph, draws, if index == 0 { CLEAR } else { Load::Keep })?;
        }
        Ok(depth)
    }
}
