//! Distance and height fog over the background. Surfaces apply their own fog in the forward pass.

use bytemuck::Zeroable;

use crate::gpu::Blend;
use crate::graph::{Graph, Load};
use crate::passes::{RenderView, SceneTargets};
use crate::scene::{Background, Fog, FogFalloff};
use crate::shaders::{BackgroundFog, BackgroundFogConstants, BackgroundFogPush, FogData};

/// This distance in metres replaces infinity, which would give NaN when a shader multiplies it by 0.
const MAX_DISTANCE: f32 = 1e15;

/// Fogs the picture wherever no opaque surface is.
pub(crate) fn background_fog(graph: &mut Graph, render_view: &RenderView, images: SceneTargets) {
    if render_view.view.fog.is_none() || render_view.view.background == Background::Transparent {
        return;
    }
    let ViewFog { kind, data: fog } = ViewFog::of(render_view);
    let [corner, right, below] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|pixel| render_view.ray(pixel));
    let rays = [corner, right - corner, below - corner].map(|ray| ray.cast().push(0.0).into());
    graph.pass("fog", BackgroundFog {}).color(images.light, Load::Keep).depth(images.depth, Load::Keep).blended(
        BackgroundFogConstants { fog: kind },
        BackgroundFogPush { fog, rays },
        Blend::Over,
    );
}

/// A view's fog, as `fog.glsl` takes it.
pub(crate) struct ViewFog {
    /// This is the value of `FOG`.
    pub kind: u32,
    pub data: FogData,
}

impl ViewFog {
    pub fn of(render_view: &RenderView) -> Self {
        let Some(Fog { color, falloff, reach }) = render_view.view.fog else {
            return Self { kind: 0, data: FogData::zeroed() };
        };
        let light = color.map(|channel| (channel * render_view.view.exposure).min(half::f16::MAX.into()));
        let base_data = FogData { light, reach: reach.min(MAX_DISTANCE), ..FogData::zeroed() };
        match falloff {
            FogFalloff::Linear { start, end } => {
                Self { kind: 1, data: FogData { start, density: (end - start).max(1e-9).recip(), ..base_data } }
            }
            FogFalloff::Exponential { density } => Self { kind: 2, data: FogData { density, ..base_data } },
            FogFalloff::Height { density, base, thickness } => {
                let height = (render_view.eye.y - base) as f32;
                Self { kind: 3, data: FogData { density, height, inverse_thickness: thickness.recip(), ..base_data } }
            }
        }
    }
}
