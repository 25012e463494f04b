//! The skybox: a full-screen pass that draws the environment at the far plane.

use super::sky::SkyBindings;
use crate::gpu::Result;
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, Load};
use crate::passes::{RenderView, SceneTargets};
use crate::scene::Background;
use crate::shaders::{Skybox, SkyboxPush};

/// Draws the sky wherever no opaque surface is. A uniform background needs only the clear colour.
pub(crate) fn skybox(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    render_view: &RenderView,
    images: SceneTargets,
) -> Result<()> {
    let (Background::Environment, Some(source)) = (render_view.view.background, &gpu_scene.environment.sky) else {
        return Ok(());
    };
    let SkyBindings { sky, panorama, faces, constants } = SkyBindings::new(graph, gpu_scene, source)?;
    let [corner, right, below] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|pixel| render_view.ray(pixel));
    let push = SkyboxPush {
        corner_ray: corner.cast().into(),
        exposure: render_view.view.exposure,
        ray_per_column: (right - corner).cast().into(),
        pixel_angle: (below - corner).norm().max(1e-9) as f32,
        ray_per_row: (below - corner).cast().into(),
    };
    graph
        .pass("skybox", Skybox { sky, panorama, faces })
        .color(images.light, Load::Keep)
        .depth(images.depth, Load::Keep)
        .fullscreen(constants, push);
    Ok(())
}
