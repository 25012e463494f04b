use super::sky::SkyBindings;
use super::{SceneImages, Viewpoint};
use crate::gpu::Result;
use crate::graph::{Graph, Load};
use crate::resident::Resident;
use crate::scene::Background;
use crate::shaders::{Skybox, SkyboxPush};

/// Draws the sky wherever no opaque surface is. An even background is only the clear colour.
pub(crate) fn skybox(graph: &mut Graph, resident: &Resident, viewpoint: &Viewpoint, images: SceneImages) -> Result<()> {
    let (Background::Environment, Some(source)) = (viewpoint.view.background, &resident.environment.sky) else {
        return Ok(());
    };
    let SkyBindings { sky, panorama, faces, constants } = SkyBindings::new(graph, resident, source)?;
    let [corner, right, below] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|pixel| viewpoint.ray(pixel));
    let push = SkyboxPush {
        corner_ray: corner.cast().into(),
        exposure: viewpoint.view.exposure,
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
