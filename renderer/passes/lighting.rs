use nalgebra::Vector3;

use super::clusters::{Clusters, Reach};
use super::occlusion::{self, Occlusions};
use super::shadows::ShadowMaps;
use super::{Probe, Viewpoint};
use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::graph::Graph;
use crate::resident::{DrawLists, Extent, LightList, Resident};
use crate::scene::DebugView;
use crate::shaders::{LightData, LightingUniforms, Surface};

/// The bindings that shade a surface, and what its pipelines are specialised to.
#[derive(Clone, Copy)]
pub(crate) struct Lighting {
    pub(super) shader: Surface,
    pub(super) directional_lights: u32,
    pub(super) shadowed_suns: u32,
    pub(super) has_local_lights: bool,
    pub(super) has_local_shadows: bool,
    pub(super) has_probe: bool,
    pub(super) has_occlusion: bool,
}

/// Where light comes from, and what is in its way.
pub(crate) struct Sources<'a> {
    pub lights: &'a LightList,
    pub shadows: ShadowMaps,
    pub probe: &'a Probe,
    pub occlusion: Option<Occlusions>,
}

/// Sorts the lights that reach the view into clusters, and gathers all that shading reads.
pub(crate) fn lighting(
    graph: &mut Graph,
    resident: &Resident,
    sources: &Sources,
    lists: &DrawLists,
    viewpoint: &Viewpoint,
    clusters: &mut Clusters,
) -> Result<Lighting> {
    let Sources { lights, shadows, probe, occlusion } = sources;
    let (light_data, reaches) = lights_in_view(lights, shadows, viewpoint);
    clusters.build(&viewpoint.lens(), &reaches);

    let prefiltered = probe.prefiltered.as_ref().unwrap_or(&resident.textures.blank_cube);
    let Occlusions { image: occlusions, texel_width } = occlusion.unwrap_or_else(|| Occlusions {
        image: graph.image("no occlusion", ImageDesc::new([1; 2], occlusion::FORMAT)),
        texel_width: [0.0; 2],
    });
    let (device, grid) = (graph.device(), clusters.grid);
    let comparing = device.sampler(SamplerDesc { compares_depth: true, ..SamplerDesc::BILINEAR })?;
    let blank = graph.import_image(&resident.textures.blank).sampled(device.sampler(SamplerDesc::NEAREST)?);
    let shader = Surface {
        frame: viewpoint.bindings(graph, resident)?,
        lighting: graph.constants(&[LightingUniforms {
            even_radiance: resident.environment.even_radiance,
            last_probe_level: (prefiltered.desc.levels - 1) as f32,
            fade_starts: shadows.fades[0],
            fade_ends: shadows.fades[1],
            grid_size: grid.size.map(|count| count as f32),
            slice_origin: grid.origin as f32,
            slice_scale: grid.scale as f32,
            slice_bias: grid.bias as f32,
            cascade_depth_scale: shadows.cascade_depth_scale,
            padding: 0.0,
            lod_error: lod_error(lists, viewpoint),
            occlusion_texel_width: texel_width,
            visible_depths: visible_depths(resident, viewpoint).unwrap_or_default(),
        }])?,
        lights: graph.constants(&light_data)?,
        harmonics: graph.import_buffer(&probe.harmonics),
        prefiltered: graph.import_image(prefiltered).sampled(device.sampler(SamplerDesc::TRILINEAR)?),
        albedo_table: graph.import_image(&probe.albedo_table).sampled(device.sampler(SamplerDesc::BILINEAR)?),
        clusters: graph.constants(&clusters.table)?,
        shadow_maps: graph.constants(&shadows.maps)?,
        cascades: shadows.cascades.sampled(comparing),
        local_shadows: shadows.local.sampled(comparing),
        occlusions: occlusions.sampled(device.sampler(SamplerDesc::NEAREST)?),
        // The passes that read these bind their own.
        backdrop: blank,
        backdrop_nearness: blank,
        nearest_layers: graph.constants(&[])?,
    };
    // These go by the scene and not by what is in view, so that moving the camera builds no pipeline.
    Ok(Lighting {
        shader,
        directional_lights: lights.directional.len() as u32,
        shadowed_suns: shadows.of_directional.len() as u32,
        has_local_lights: !lights.local.is_empty(),
        has_local_shadows: shadows.of_local.iter().any(|maps| !maps.is_empty()),
        has_probe: probe.prefiltered.is_some(),
        has_occlusion: occlusion.is_some(),
    })
}

/// How many metres a surface may be from its whole mesh: the first, plus the second times the depth.
fn lod_error(lists: &DrawLists, viewpoint: &Viewpoint) -> [f32; 2] {
    let (view, lens) = (&viewpoint.view, viewpoint.lens());
    let pixel = lens.size().y as f32 * view.anti_aliasing.scale() as f32 / viewpoint.size[1] as f32;
    let error = if lists.all().any(|list| list.is_simplified()) { view.lod_error * pixel } else { 0.0 };
    if lens.is_perspective { [0.0, error] } else { [error, 0.0] }
}

/// Found only for the view that shows them.
fn visible_depths(resident: &Resident, viewpoint: &Viewpoint) -> Option<[f32; 2]> {
    viewpoint.view.debug_view.filter(|&shown| shown == DebugView::Depth)?;
    let Extent { near, far, .. } = Extent::of_visible(resident, &viewpoint.view, &viewpoint.frustum)?;
    // A little room beyond keeps the farthest surface apart from the background.
    let (near, range) =
        (near.max(viewpoint.lens().near), 1.1 * (far - near.max(viewpoint.lens().near)).max(1e-3 * far.abs()));
    Some([range.recip() as f32, (near + range) as f32])
}

/// The lights for the shaders, directional ones first, and where each of the others reaches.
fn lights_in_view(lights: &LightList, shadows: &ShadowMaps, viewpoint: &Viewpoint) -> (Vec<LightData>, Vec<Reach>) {
    let cascades = shadows.of_directional.iter().cloned().chain(std::iter::repeat(0..0));
    let mut data: Vec<_> =
        lights.directional.iter().zip(cascades).map(|(it, maps)| it.data(viewpoint.eye, maps)).collect();
    let (mut reaches, to_view) = (Vec::new(), viewpoint.view.camera.orientation().inverse());
    for (placed, maps) in lights.local.iter().zip(&shadows.of_local).filter(|(it, _)| it.reaches(&viewpoint.frustum)) {
        let (center, radius) = placed.ball();
        let center = (to_view * (center - viewpoint.eye)).component_mul(&Vector3::new(1.0, -1.0, -1.0));
        reaches.push(Reach { light: data.len() as u32, center, radius });
        data.push(placed.data(viewpoint.eye, maps.clone()));
    }
    (data, reaches)
}
