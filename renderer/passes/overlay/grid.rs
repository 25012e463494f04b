//! An infinite ground grid, drawn by ray-plane intersection in a full-screen pass.

use nalgebra::Vector3;

use crate::gpu::{Blend, Result};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, Load};
use crate::passes::{RenderView, SceneTargets};
use crate::shaders::{Grid, GridUniforms};

/// The pattern repeats after this many of the finest cells, which is all that `grid.frag` draws.
const PERIOD: f64 = 1e4;

/// Blends the view's grid over the scene, if it has one.
pub(crate) fn grid(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    render_view: &RenderView,
    images: SceneTargets,
) -> Result<()> {
    let Some(grid) = render_view.view.grid else { return Ok(()) };
    let [across, along, normal] = grid.plane.axes();
    let at = |pixel| [0.0, 1.0].map(|depth| render_view.offset(pixel, depth));
    let [corner, right, below] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(at);
    let matrix = |part: fn([Vector3<f64>; 2]) -> Vector3<f64>| {
        [part(right) - part(corner), part(below) - part(corner), part(corner)].map(|it| it.push(0.0).cast().into())
    };
    // Coarser cells take over as the camera backs away, so the pattern is placed by the first that shows.
    let (eye, lens) = (render_view.eye, render_view.lens());
    let pixel = lens.size().y / f64::from(render_view.size[1]) * lens.spread((eye[normal] - grid.offset).abs());
    let spacing = grid.spacing * 10f64.powf((pixel / grid.spacing).log10().floor().max(0.0));
    let axis = |index: usize| Vector3::<f32>::ith(index, 1.0).into();
    let uniforms = GridUniforms {
        origins: matrix(|[start, _]| start),
        rays: matrix(|[start, end]| end - start),
        color: grid.color,
        across: axis(across),
        spacing: spacing as f32,
        along: axis(along),
        offset: (grid.offset - eye[normal]) as f32,
        eye: [eye[across] as f32, eye[along] as f32],
        eye_in_pattern: [across, along].map(|axis| (eye[axis] % (spacing * PERIOD)) as f32),
    };
    let shader = Grid { frame: render_view.bindings(graph, gpu_scene)?, grid: graph.constants(&[uniforms])? };
    let pass = graph.pass("grid", shader).color(images.light, Load::Keep).depth(images.depth, Load::Keep);
    pass.blended((), (), Blend::Over);
    Ok(())
}
