//! The progressive path tracer, which takes the place of the forward passes.

mod progress;
mod refit;
mod resolve;
#[cfg(test)]
mod tests;

use ash::vk;
use bytemuck::Zeroable;
use nalgebra::Vector3;

use self::progress::Progress;
pub(crate) use self::refit::refit_blas;
use super::lighting::sky::SkyBindings;
use super::{Ibl, RenderView, SceneTargets};
use crate::error::Result;
use crate::gpu::{ImageDesc, SamplerDesc};
use crate::gpu_scene::{GpuScene, LightList, MaterialFeatures, RayScene, RayTables, SkySource};
use crate::graph::{BufferId, Graph, HistoryKey};
use crate::scene::{Background, MapSlot, PathTracing, View, ViewPurpose};
use crate::shaders::{SkyConditionalCdf, SkyMarginalCdf, TracePaths, TracePathsConstants, TracePush, TracingUniforms};

/// This is `SKY_CELLS` of `sky_cdf.glsl`.
const SKY_CELLS: [u32; 2] = [1024, 512];
/// RIS draws this many candidates. With more lights than that, ReSTIR reuses the neighbours' reservoirs.
const RIS_CANDIDATES: u32 = 24;

/// This has the array layers that `path_state.glsl` lists.
static PATH_STATE: HistoryKey = HistoryKey::storage("paths");
static SKY_CDF: HistoryKey = HistoryKey::storage("sky CDF").surviving_cuts();

/// The progress of a view's accumulation. The samples themselves are in the graph's history.
#[derive(Default)]
pub(crate) struct Accumulation {
    key: Option<AccumulationKey>,
    /// This is the revision of the environment that the sky's CDF was built from.
    sky_revision: u64,
    progress: Progress,
}

/// Accumulation starts_render_pass when this changes.
#[derive(PartialEq)]
struct AccumulationKey {
    view: View,
    scene_revision: u64,
}

impl Accumulation {
    /// Returns how many samples every pixel is known to have, if the view is traced.
    pub fn samples(&self) -> Option<u32> {
        self.key.as_ref().map(|_| self.progress.samples())
    }

    /// Returns the 2D CDF by which the environment is importance sampled.
    fn sky_cdf(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, sky: &SkyBindings) -> Result<BufferId<f32>> {
        let (revision, [columns, rows]) = (gpu_scene.environment.revision, SKY_CELLS);
        if gpu_scene.environment.sky.is_none() {
            return Ok(graph.constants(&[])?);
        }
        let cdf = graph.persistent_buffer(&SKY_CDF, ((columns + 1) * rows) as usize)?;
        if std::mem::replace(&mut self.sky_revision, revision) != revision || !cdf.is_valid {
            let (&SkyBindings { sky, panorama, faces, constants }, sky_cdf) = (sky, cdf.id);
            graph.pass("sum sky rows", SkyConditionalCdf { sky, panorama, faces, sky_cdf }).for_each(
                rows,
                constants,
                (),
            );
            graph.pass("sum sky totals", SkyMarginalCdf { sky_cdf }).for_each(1, (), ());
        }
        Ok(cdf.id)
    }
}

/// The inputs of the path tracer.
pub(crate) struct PathTracer<'a> {
    pub gpu_scene: &'a GpuScene,
    pub ray_scene: &'a RayScene,
    pub ibl: &'a Ibl,
    pub render_view: &'a RenderView,
    pub settings: &'a PathTracing,
}

impl PathTracer<'_> {
    /// Adds to the view's samples, and fills `images` with their mean so far.
    pub fn trace(&self, graph: &mut Graph, images: SceneTargets, state: &mut Accumulation) -> Result<()> {
        let &Self { gpu_scene, ray_scene, ibl, render_view, settings } = self;
        let (view, environment) = (&render_view.view, &gpu_scene.environment);
        let tables = ray_scene.import(graph, gpu_scene)?;
        // An environment image already contains its sun, so only the procedural sky's sun is a light.
        let sun = environment.sun.as_ref().filter(|_| environment.sky.as_ref().is_some_and(|sky| sky.image.is_none()));
        let list = gpu_scene.lights.list(sun, view.layers);
        let lights: Vec<_> =
            list.directional.iter().chain(&list.local).map(|it| it.data(tables.origin, 0..0)).collect();
        let uses_restir = settings.resample_lights && lights.len() > RIS_CANDIDATES as usize;

        let desc = ImageDesc::new(render_view.size, vk::Format::R32G32B32A32_SFLOAT);
        let paths =
            graph.persistent_image(&PATH_STATE, ImageDesc { layers: if uses_restir { 10 } else { 6 }, ..desc })?;
        let scene_revision = ray_scene.revision + environment.revision;
        let key = Some(AccumulationKey { view: view.derive(ViewPurpose::Accumulation), scene_revision });
        if !paths.is_valid || state.key != key {
            (state.key, state.progress) = (key, Progress::new(render_view.size));
        }

        let no_sky = SkySource { uniforms: Zeroable::zeroed(), image: None };
        let sky = SkyBindings::new(graph, gpu_scene, environment.sky.as_ref().unwrap_or(&no_sky))?;
        let sky_cdf = state.sky_cdf(graph, gpu_scene, &sky)?;
        if let Some(pushes) = state.progress.plan(settings) {
            let bilinear = graph.device().sampler(SamplerDesc::BILINEAR)?;
            let shader = TracePaths {
                frame: render_view.bindings(graph, gpu_scene)?,
                sky: sky.sky,
                panorama: sky.panorama,
                faces: sky.faces,
                nodes: tables.nodes,
                tlas_instances: tables.tlas_instances,
                triangles: tables.triangles,
                vertex_pool: tables.vertex_pool,
                map_indices: tables.map_indices,
                atlas_maps: tables.atlas_maps,
                color_atlas: tables.color_atlas.sampled(bilinear),
                data_atlas: tables.data_atlas.sampled(bilinear),
                tracing: graph.constants(&[uniforms(gpu_scene, &tables, &list, render_view, settings)])?,
                sky_cdf,
                emitters: tables.emitters,
                lights: graph.constants(&lights)?,
                dfg_lut: graph.import_image(&ibl.dfg_lut).sampled(bilinear),
                path_state: paths.id,
                samples_left: graph.zeros("samples left", state.progress.tile_count()),
            };
            let constants = TracePathsConstants {
                is_panorama: sky.constants.is_panorama,
                is_cube: sky.constants.is_cube,
                has_lights: !lights.is_empty(),
                uses_restir,
                ..self.constants(&tables)
            };
            for push @ TracePush { first_row, end_row, .. } in pushes {
                graph.pass("trace paths", shader).dispatch(
                    constants,
                    push,
                    [render_view.size[0], end_row - first_row, 1],
                );
            }
            state.progress.request_read_back(graph, shader.samples_left)?;
        }
        Ok(resolve::resolve(graph, paths.id, images, view.exposure, settings.denoise)?)
    }

    /// Specialises the megakernel to the lobes that the scene's instances have.
    fn constants(&self, tables: &RayTables) -> TracePathsConstants {
        let GpuScene { instances, materials, environment, .. } = self.gpu_scene;
        let any = |has: fn(&MaterialFeatures) -> bool| {
            instances.batches.keys().any(|it| has(materials.features(it.material_key)))
        };
        TracePathsConstants {
            is_clipped: self.render_view.is_clipped(),
            maps: tables.map_constants,
            map_slot_count: MapSlot::COUNT as u32,
            has_alpha: any(|it| it.masked || it.blended),
            has_sky: environment.sky.is_some(),
            has_emitters: tables.emitter_count > 0,
            ris_candidates: if self.settings.resample_lights { RIS_CANDIDATES } else { 1 },
            has_clearcoat: any(|it| it.clearcoat),
            has_sheen: any(|it| it.sheen),
            has_iridescence: any(|it| it.iridescence),
            has_anisotropy: any(|it| it.anisotropy),
            has_transmission: any(|it| it.transmission),
            has_diffuse_transmission: any(|it| it.diffuse_transmission),
            has_volume: any(|it| it.volume),
            ..TracePathsConstants::default()
        }
    }
}

fn uniforms(
    gpu_scene: &GpuScene,
    tables: &RayTables,
    lights: &LightList,
    render_view: &RenderView,
    settings: &PathTracing,
) -> TracingUniforms {
    let (view, lens, [width, height]) = (&render_view.view, render_view.lens(), render_view.size.map(f64::from));
    let across = |x: f64, y: f64| (view.camera.orientation() * Vector3::new(x, -y, 0.0)).cast().into();
    let blur = view.depth_of_field.filter(|blur| blur.aperture > 0.0);
    TracingUniforms {
        tlas_root: tables.tlas_root,
        eye: (render_view.eye - tables.origin).cast().into(),
        near: lens.near as f32,
        corner: across(lens.top_left.x, lens.top_left.y),
        far: lens.far.min(1e30) as f32,
        per_column: across(lens.size().x / width, 0.0),
        focus: blur.map_or(1.0, |blur| blur.focus),
        per_row: across(0.0, lens.size().y / height),
        lens_radius: blur.map_or(0.0, |blur| 0.5 * blur.aperture),
        uniform_radiance: gpu_scene.environment.uniform_radiance,
        firefly_clamp: settings.clamp.unwrap_or(f32::MAX),
        background: match view.background {
            Background::Environment => [-1.0; 4],
            Background::Transparent => [0.0; 4],
            Background::Color([red, green, blue]) => [red, green, blue, 1.0],
        },
        samples: settings.samples,
        max_bounces: settings.max_bounces.unwrap_or(u32::MAX),
        layers: view.layers,
        light_count: (lights.directional.len() + lights.local.len()) as u32,
        directional_count: lights.directional.len() as u32,
        emitter_count: tables.emitter_count,
        emitter_power: tables.emitter_power,
    }
}
