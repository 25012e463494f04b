use super::{Probe, Viewpoint};
use crate::gpu::{Result, SamplerDesc};
use crate::graph::Graph;
use crate::resident::Resident;
use crate::shaders::{LightingUniforms, Surface};

/// The bindings that shade a surface, and what its pipelines are specialised to.
#[derive(Clone, Copy)]
pub(crate) struct Lighting {
    pub(super) shader: Surface,
    pub(super) directional_lights: u32,
    pub(super) has_local_lights: bool,
    pub(super) has_probe: bool,
}

/// Gathers the lights that reach the view, and the environment's.
pub(crate) fn lighting(
    graph: &mut Graph,
    resident: &Resident,
    probe: &Probe,
    viewpoint: &Viewpoint,
) -> Result<Lighting> {
    let list = resident.lights.reaching(&viewpoint.frustum, viewpoint.eye, resident.environment.sun.as_ref());
    let prefiltered = probe.prefiltered.as_ref().unwrap_or(&resident.textures.blank_cube);
    let device = graph.device();
    let shader = Surface {
        frame: viewpoint.bindings(graph, resident)?,
        lighting: graph.constants(&[LightingUniforms {
            even_radiance: resident.environment.even_radiance,
            light_count: list.lights.len() as u32,
            last_probe_level: (prefiltered.desc.levels - 1) as f32,
        }])?,
        lights: graph.constants(&list.lights)?,
        harmonics: graph.import_buffer(&probe.harmonics),
        prefiltered: graph.import_image(prefiltered).sampled(device.sampler(SamplerDesc::TRILINEAR)?),
        albedo_table: graph.import_image(&probe.albedo_table).sampled(device.sampler(SamplerDesc::BILINEAR)?),
    };
    Ok(Lighting {
        shader,
        directional_lights: list.directional as u32,
        has_local_lights: list.has_local,
        has_probe: probe.prefiltered.is_some(),
    })
}
