//! Lighting for the forward pass: clustered lights, shadow maps, IBL, GTAO, fog and the sky.

pub(crate) mod clusters;
pub(crate) mod fog;
pub(crate) mod gtao;
pub(crate) mod ibl;
pub(crate) mod shadows;
pub(crate) mod sky;
pub(crate) mod skybox;

use nalgebra::Vector3;

use self::clusters::{Clusters, LightSphere};
use self::gtao::AoImage;
use self::shadows::ShadowMaps;
use super::{Ibl, RenderView};
use crate::gpu::{Result, SamplerDesc};
use crate::gpu_scene::{GpuScene, LightList};
use crate::graph::Graph;
use crate::scene::DebugView;
use crate::shaders::{LightData, LightingUniforms, Surface};
use crate::visibility::{DrawLists, VisibleBounds};

/// The bindings that shade a surface, and what its pipelines are specialised to.
#[derive(Clone, Copy)]
pub(crate) struct Lighting {
    pub(super) bindings: Surface,
    pub(super) directional_lights: u32,
    pub(super) shadowed_suns: u32,
    pub(super) has_local_lights: bool,
    pub(super) has_local_shadows: bool,
    pub(super) has_ibl: bool,
    pub(super) has_occlusion: bool,
}

/// The light sources, and the shadow maps and AO that occlude them.
pub(crate) struct LightingInputs<'a> {
    pub lights: &'a LightList,
    pub shadows: ShadowMaps,
    pub ibl: &'a Ibl,
    pub occlusion: Option<AoImage>,
}

/// Assigns the visible lights to clusters, and gathers the bindings of the forward pass.
pub(crate) fn lighting(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    sources: &LightingInputs,
    lists: &DrawLists,
    render_view: &RenderView,
    clusters: &mut Clusters,
) -> Result<Lighting> {
    let LightingInputs { lights, shadows, ibl, occlusion } = sources;
    let (light_data, spheres) = lights_in_view(lights, shadows, render_view);
    clusters.build(&render_view.lens(), &spheres);

    let prefiltered = ibl.prefiltered.as_ref().unwrap_or(&gpu_scene.textures.blank_cube);
    let ao = occlusion.unwrap_or_else(|| AoImage { image: gtao::placeholder(graph), stride: 1, texel_width: [0.0; 2] });
    let (device, grid) = (graph.device(), clusters.grid);
    let comparing = device.sampler(SamplerDesc { compares_depth: true, ..SamplerDesc::BILINEAR })?;
    let blank = graph.import_image(&gpu_scene.textures.blank).sampled(device.sampler(SamplerDesc::NEAREST)?);
    let bindings = Surface {
        frame: render_view.bindings(graph, gpu_scene)?,
        lighting: graph.constants(&[LightingUniforms {
            even_radiance: gpu_scene.environment.uniform_radiance,
            last_prefiltered_mip: (prefiltered.desc.levels - 1) as f32,
            fade_starts: shadows.fades[0],
            fade_ends: shadows.fades[1],
            grid_size: grid.size.map(|count| count as f32),
            slice_origin: grid.origin as f32,
            slice_scale: grid.scale as f32,
            slice_bias: grid.bias as f32,
            cascade_depth_scale: shadows.cascade_depth_scale,
            occlusion_texels_per_pixel: (ao.stride as f32).recip(),
            lod_error: lod_error(lists, render_view),
            occlusion_texel_width: ao.texel_width,
            visible_depths: visible_depths(gpu_scene, render_view).unwrap_or_default(),
        }])?,
        lights: graph.constants(&light_data)?,
        harmonics: graph.import_buffer(&ibl.harmonics),
        prefiltered: graph.import_image(prefiltered).sampled(device.sampler(SamplerDesc::TRILINEAR)?),
        dfg_lut: graph.import_image(&ibl.dfg_lut).sampled(device.sampler(SamplerDesc::BILINEAR)?),
        clusters: graph.constants(&clusters.table)?,
        shadow_maps: graph.constants(&shadows.maps)?,
        cascades: shadows.cascades.sampled(comparing),
        local_shadows: shadows.local.sampled(comparing),
        ao_image: ao.image.sampled(device.sampler(SamplerDesc::NEAREST)?),
        // The passes that read these bind their own.
        backdrop: blank,
        backdrop_nearness: blank,
        kbuffer: graph.constants(&[])?,
    };
    // These depend on the scene and not on what is visible, so moving the camera builds no pipeline.
    Ok(Lighting {
        bindings,
        directional_lights: lights.directional.len() as u32,
        shadowed_suns: shadows.of_directional.len() as u32,
        has_local_lights: !lights.local.is_empty(),
        has_local_shadows: shadows.of_local.iter().any(|maps| !maps.is_empty()),
        has_ibl: ibl.prefiltered.is_some(),
        has_occlusion: occlusion.is_some(),
    })
}

/// Bounds the distance between an LOD and its full mesh, in metres, as `[0] + [1] * depth`.
fn lod_error(lists: &DrawLists, render_view: &RenderView) -> [f32; 2] {
    let (view, lens) = (&render_view.view, render_view.lens());
    let pixel = lens.size().y as f32 * view.anti_aliasing.scale() as f32 / render_view.size[1] as f32;
    let error = if lists.all().any(|list| list.is_simplified()) { view.lod_error * pixel } else { 0.0 };
    if lens.is_perspective { [0.0, error] } else { [error, 0.0] }
}

/// Returns the reciprocal of the visible depth range and its far end. Only the depth debug view needs them.
fn visible_depths(gpu_scene: &GpuScene, render_view: &RenderView) -> Option<[f32; 2]> {
    render_view.view.debug_view.filter(|&shown| shown == DebugView::Depth)?;
    let VisibleBounds { near, far, .. } =
        VisibleBounds::of_visible(gpu_scene, &render_view.view, &render_view.frustum)?;
    // A 10% margin keeps the farthest surface distinct from the background.
    let (near, range) =
        (near.max(render_view.lens().near), 1.1 * (far - near.max(render_view.lens().near)).max(1e-3 * far.abs()));
    Some([range.recip() as f32, (near + range) as f32])
}

/// Returns the shaders' lights, directional ones first, and the bounding spheres of the local ones.
fn lights_in_view(
    lights: &LightList,
    shadows: &ShadowMaps,
    render_view: &RenderView,
) -> (Vec<LightData>, Vec<LightSphere>) {
    let cascades = shadows.of_directional.iter().cloned().chain(std::iter::repeat(0..0));
    let mut data: Vec<_> =
        lights.directional.iter().zip(cascades).map(|(it, maps)| it.data(render_view.eye, maps)).collect();
    let (mut spheres, to_view) = (Vec::new(), render_view.view.camera.orientation().inverse());
    for (placed, maps) in
        lights.local.iter().zip(&shadows.of_local).filter(|(it, _)| it.intersects(&render_view.frustum))
    {
        let (center, radius) = placed.bounding_sphere();
        let center = (to_view * (center - render_view.eye)).component_mul(&Vector3::new(1.0, -1.0, -1.0));
        spheres.push(LightSphere { light: data.len() as u32, center, radius });
        data.push(placed.data(render_view.eye, maps.clone()));
    }
    (data, spheres)
}
