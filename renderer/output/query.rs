//! GPU picking and depth read-back, which run the prepass without jitter or LODs.

use super::{Frame, Pending, Renderer};
use crate::error::Result;
use crate::passes::{DepthPass, QueryPrepass, RenderView};
use crate::scene::{Handle, Node, Scene, SceneError, View, ViewPurpose};
use crate::texture::Image;
use crate::visibility::DrawLists;

/// A blended surface counts in a depth read-back from this alpha on, where it gives most of the colour.
const MIN_DEPTH_ALPHA: f32 = 0.5;

/// The result of GPU picking: what is seen at a pixel.
///
/// ```
/// # use ashlar::{Gpu, Material, Node, Renderer, Scene, View, shapes};
/// let mut scene = Scene::new();
/// let ball = Node::mesh(scene.add(shapes::sphere(1.0)), scene.add(Material::default()));
/// let ball = scene.add(ball);
/// let mut renderer = Renderer::new(&Gpu::headless()?)?;
/// let pick = renderer.pick(&scene, &View::framing(&scene), [64, 64], [32, 32])?;
/// assert_eq!(pick.and_then(|pick| pick.node), Some(ball));
/// # Ok::<(), ashlar::Error>(())
/// ```
#[doc(alias("picking", "id buffer"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pick {
    /// The node that draws it. For a simulation, it is the one that its anchor follows, if any.
    pub node: Option<Handle<Node>>,
    /// Which of the node's parts it is.
    pub part: usize,
    /// Which of the node's instances, or of a simulation's bodies. It is 0 if there are none.
    pub instance: usize,
    /// The point under the pixel's centre, in the world.
    pub position: [f64; 3],
}

impl Frame<'_> {
    /// Finds what `view` shows at `pixel`, counted from the top left of a viewport of `size`. It renders an id
    /// buffer, so alpha masks, poses, simulations, layer masks and clipping planes all count.
    pub fn pick(&mut self, view: &View, size: [u32; 2], pixel: [u32; 2]) -> Result<Pending<Option<Pick>>> {
        if pixel[0] >= size[0] || pixel[1] >= size[1] {
            let cause = format!("{pixel:?} is outside a picture of {size:?}");
            return Err(SceneError::invalid("the pixel to pick", cause).into());
        }
        let whole = exact_view(view, size)?;
        let (render_view, mut lists) = (whole.cropped_to(pixel), DrawLists::default());
        let gpu_scene = &self.scene_state.as_ref().ok_or_else(no_scene)?.world.gpu_scene;
        lists.build(gpu_scene, &whole.view, &render_view.frustum, size);
        // The scene may have changed by the time that the answer comes.
        let ids = lists.all().flat_map(|list| &list.ids);
        let sources: Vec<_> = ids.filter_map(|&id| Some((id, gpu_scene.instances.source(id)?))).collect();

        let mut graph = self.backend.graph();
        let query = QueryPrepass {
            gpu_scene,
            lists: &lists,
            render_view: &render_view,
            min_alpha: DepthPass::MIN_VISIBLE_ALPHA,
        };
        let images = query.ids_and_depth(&mut graph)?;
        let pending = Pending::of_images(&mut graph, &images, 4, move |bytes| {
            let [id, depth]: [u32; 2] = bytemuck::pod_read_unaligned(bytes);
            let &(_, source) = sources.iter().find(|(listed, _)| listed + 1 == id)?;
            let depth = RenderView::linear_depth(&whole.lens(), f32::from_bits(depth));
            let position = (whole.eye + whole.offset(pixel.map(|at| f64::from(at) + 0.5), depth)).into();
            Some(Pick { node: source.node, part: source.part, instance: source.placement, position })
        })?;
        graph.execute()?;
        Ok(pending)
    }

    /// Reads back linear depth: each pixel's distance along the view's axis, in metres, as a grey image of floats.
    /// Where there is nothing, it is infinite. Like picking, it uses neither jitter nor LODs.
    #[doc(alias("depth buffer", "z-buffer"))]
    pub fn read_depth(&mut self, view: &View, size: [u32; 2]) -> Result<Pending<Image>> {
        let (render_view, mut lists) = (exact_view(view, size)?, DrawLists::default());
        let gpu_scene = &self.scene_state.as_ref().ok_or_else(no_scene)?.world.gpu_scene;
        lists.build(gpu_scene, &render_view.view, &render_view.frustum, size);

        let (mut graph, lens) = (self.backend.graph(), render_view.lens());
        let query = QueryPrepass { gpu_scene, lists: &lists, render_view: &render_view, min_alpha: MIN_DEPTH_ALPHA };
        let depth = query.depth(&mut graph)?;
        let pending = Pending::of_images(&mut graph, &[depth], 4, move |bytes| {
            let stored = bytes.as_chunks().0.iter().map(|&texel| f32::from_ne_bytes(texel));
            let depths =
                stored.map(
                    |stored| if stored > 0.0 { RenderView::linear_depth(&lens, stored) as f32 } else { f32::INFINITY },
                );
            super::canvas::whole_image(Image::from_float(
                size,
                depths.map(|depth| [depth, depth, depth, 1.0]).collect(),
            ))
        })?;
        graph.execute()?;
        Ok(pending)
    }
}

impl Renderer {
    /// Does [`Frame::pick`] in a frame of its own, and waits for the answer.
    pub fn pick(&mut self, scene: &Scene, view: &View, size: [u32; 2], pixel: [u32; 2]) -> Result<Option<Pick>> {
        self.read_back_blocking(|frame| frame.update(scene).and_then(|()| frame.pick(view, size, pixel)))
    }

    /// Does [`Frame::read_depth`] in a frame of its own, and waits for the answer.
    pub fn read_depth(&mut self, scene: &Scene, view: &View, size: [u32; 2]) -> Result<Image> {
        self.read_back_blocking(|frame| frame.update(scene).and_then(|()| frame.read_depth(view, size)))
    }
}

pub(super) fn no_scene() -> SceneError {
    SceneError::invalid("the frame", "it has no scene; call update first")
}

fn exact_view(view: &View, size: [u32; 2]) -> Result<RenderView, SceneError> {
    view.check()?;
    Ok(RenderView::new(&view.derive(ViewPurpose::Query), size))
}
