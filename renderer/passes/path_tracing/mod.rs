//! The path tracer, which takes the place of the passes that shade surfaces.

mod progress;
mod show;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ash::vk;
use bytemuck::Zeroable;
use nalgebra::Vector3;

use self::progress::Progress;
use super::lighting::sky::SkyBindings;
use super::{Ibl, RenderView, SceneTargets};
use crate::error::Result;
use crate::gpu::{Buffer, Image, ImageDesc, SamplerDesc};
use crate::gpu_scene::{Geometry, GpuScene, LightList, MaterialFeatures, RayScene, SkySource};
use crate::graph::{BufferId, Graph, ImageId};
use crate::scene::{Background, PathTracing, SceneError, View};
use crate::shaders::{SumSkyRows, SumSkyTotals, TracePaths, TracePathsConstants, TracePush, TracingUniforms};

/// `SKY_CELLS` of `sky_table.glsl`.
const SKY_CELLS: [u32; 2] = [1024, 512];
/// With more lights than this, pixels share their reservoirs.
const CANDIDATES: u32 = 24;

/// What a view's earlier frames have traced.
#[derive(Default)]
pub(crate) struct Accumulation {
    /// What decides the samples, and the revision of the scene.
    subject: Option<(View, [u32; 2], u64)>,
    record: Option<Arc<Image>>,
    /// With the revision of the environment.
    sky_sums: Option<(Arc<Buffer>, u64)>,
    progress: Progress,
}

impl Accumulation {
    pub fn reset(&mut self) {
        self.subject = None;
    }

    /// How many samples every pixel is known to have, if the view is traced.
    pub fn samples(&self) -> Option<u32> {
        self.subject.map(|_| self.progress.samples())
    }

    fn record(&mut self, graph: &mut Graph, size: [u32; 2], layers: u32) -> Result<ImageId> {
        let desc = ImageDesc { layers, ..ImageDesc::new(size, vk::Format::R32G32B32A32_SFLOAT) };
        let usage = vk::ImageUsageFlags::STORAGE | vk::ImageUsageFlags::SAMPLED;
        let reusable = self.record.take().filter(|image| image.desc == desc);
        let image = reusable.map_or_else(|| Image::new(graph.device(), "paths", desc, usage), Ok)?;
        Ok(graph.import_image(self.record.insert(image)))
    }

    fn sky_sums(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, sky: &SkyBindings) -> Result<BufferId<f32>> {
        let (revision, [columns, rows]) = (gpu_scene.environment.revision, SKY_CELLS);
        if gpu_scene.environment.sky.is_none() {
            return Ok(graph.constants(&[])?);
        }
        if let Some((buffer, _)) = self.sky_sums.as_ref().filter(|(_, seen)| *seen == revision) {
            return Ok(graph.import_buffer(buffer));
        }
        let buffer = Buffer::on_device(graph.device(), "sky sums", u64::from(4 * (columns + 1) * rows))?;
        let sky_sums = graph.import_buffer(&self.sky_sums.insert((buffer, revision)).0);
        let &SkyBindings { sky, panorama, faces, constants } = sky;
        graph.pass("sum sky rows", SumSkyRows { sky, panorama, faces, sky_sums }).for_each(rows, constants, ());
        graph.pass("sum sky totals", SumSkyTotals { sky_sums }).for_each(1, (), ());
        Ok(sky_sums)
    }
}

/// Adds to the view's samples, and fills `images` with what there is so far.
pub(crate) fn path_trace(
    graph: &mut Graph,
    (gpu_scene, ibl, ray_scene): (&GpuScene, &Ibl, &RayScene),
    render_view: &RenderView,
    settings: &PathTracing,
    images: SceneTargets,
    state: &mut Accumulation,
) -> Result<()> {
    let outdated = || SceneError::invalid("the view", "it is path-traced, so the frame needs Frame::update_for");
    let (geometry, atlases, revision) = ray_scene.current().ok_or_else(outdated)?;
    let (view, environment) = (&render_view.view, &gpu_scene.environment);
    let subject = Some((what_is_sampled(view, settings), render_view.size, revision + environment.revision));
    if std::mem::replace(&mut state.subject, subject) != subject {
        state.progress = Progress::new(render_view.size);
    }

    // An image keeps its sun, and only the built-in sky's is a light.
    let sun = environment.sun.as_ref().filter(|_| environment.sky.as_ref().is_some_and(|sky| sky.image.is_none()));
    let list = gpu_scene.lights.list(sun, view.layers);
    let lights: Vec<_> = list.directional.iter().chain(&list.local).map(|it| it.data(geometry.center, 0..0)).collect();
    let shares_reservoirs = settings.resample_lights && lights.len() > CANDIDATES as usize;
    let record = state.record(graph, render_view.size, if shares_reservoirs { 10 } else { 6 })?;

    if let Some(pushes) = state.progress.plan(settings) {
        let no_sky = SkySource { uniforms: Zeroable::zeroed(), image: None };
        let sky = SkyBindings::new(graph, gpu_scene, environment.sky.as_ref().unwrap_or(&no_sky))?;
        let bilinear = graph.device().sampler(SamplerDesc::BILINEAR)?;
        let [data_atlas, color_atlas] =
            atlases.sheets.each_ref().map(|it| graph.import_image(&it.image).sampled(bilinear));
        let shader = TracePaths {
            frame: render_view.bindings(graph, gpu_scene)?,
            sky: sky.sky,
            panorama: sky.panorama,
            faces: sky.faces,
            boxes: geometry.boxes.import(graph),
            ray_instances: geometry.instances.import(graph),
            triangles: geometry.triangles.import(graph),
            vertices: geometry.vertices.import(graph),
            slots: atlases.slots.import(graph),
            maps: atlases.maps.import(graph),
            color_atlas,
            data_atlas,
            tracing: graph.constants(&[uniforms(gpu_scene, geometry, &list, render_view, settings)])?,
            sky_sums: state.sky_sums(graph, gpu_scene, &sky)?,
            emitters: geometry.emitters.import(graph),
            lights: graph.constants(&lights)?,
            dfg_lut: graph.import_image(&ibl.dfg_lut).sampled(bilinear),
            record,
            samples_left: graph.zeros("samples left", state.progress.band_count()),
        };
        let any = |has: fn(&MaterialFeatures) -> bool| geometry.features.iter().any(has);
        let constants = TracePathsConstants {
            is_panorama: sky.constants.is_panorama,
            is_cube: sky.constants.is_cube,
            is_clipped: render_view.is_clipped(),
            used_slots: atlases.used_slots,
            has_alpha: any(|it| it.masked || it.blended),
            has_sky: environment.sky.is_some(),
            has_emitters: geometry.emitter_count > 0,
            has_lights: !lights.is_empty(),
            candidates: if settings.resample_lights { CANDIDATES } else { 1 },
            shares_reservoirs,
            has_clearcoat: any(|it| it.clearcoat),
            has_sheen: any(|it| it.sheen),
            has_iridescence: any(|it| it.iridescence),
            has_anisotropy: any(|it| it.anisotropy),
            has_transmission: any(|it| it.transmission),
            has_diffuse_transmission: any(|it| it.diffuse_transmission),
            has_volume: any(|it| it.volume),
        };
        for push @ TracePush { first_row, end_row, .. } in pushes {
            graph.pass("trace paths", shader).dispatch(constants, push, [render_view.size[0], end_row - first_row, 1]);
        }
        state.progress.ask(graph, shader.samples_left)?;
    }
    Ok(show::show(graph, record, images, view.exposure, settings.denoise)?)
}

/// Without what can change while the samples still hold.
fn what_is_sampled(view: &View, settings: &PathTracing) -> View {
    let &View { camera, background, layers, clip_planes, depth_of_field, .. } = view;
    let path_tracing = Some(PathTracing { denoise: false, ..*settings });
    View { background, layers, clip_planes, depth_of_field, path_tracing, ..View::new(camera) }
}

fn uniforms(
    gpu_scene: &GpuScene,
    geometry: &Geometry,
    lights: &LightList,
    render_view: &RenderView,
    settings: &PathTracing,
) -> TracingUniforms {
    let (view, lens, [width, height]) = (&render_view.view, render_view.lens(), render_view.size.map(f64::from));
    let across = |x: f64, y: f64| (view.camera.orientation() * Vector3::new(x, -y, 0.0)).cast().into();
    let blur = view.depth_of_field.filter(|blur| blur.aperture > 0.0);
    TracingUniforms {
        eye: (render_view.eye - geometry.center).cast().into(),
        near: lens.near as f32,
        corner: across(lens.top_left.x, lens.top_left.y),
        far: lens.far.min(1e30) as f32,
        per_column: across(lens.size().x / width, 0.0),
        focus: blur.map_or(1.0, |blur| blur.focus),
        per_row: across(0.0, lens.size().y / height),
        lens_radius: blur.map_or(0.0, |blur| 0.5 * blur.aperture),
        even_radiance: gpu_scene.environment.even_radiance,
        brightest: settings.clamp.unwrap_or(f32::MAX),
        background: match view.background {
            Background::Environment => [-1.0; 4],
            Background::Transparent => [0.0; 4],
            Background::Color([red, green, blue]) => [red, green, blue, 1.0],
        },
        samples: settings.samples,
        most_bounces: settings.max_bounces.unwrap_or(u32::MAX),
        layers: view.layers,
        light_count: (lights.directional.len() + lights.local.len()) as u32,
        directional_count: lights.directional.len() as u32,
        emitter_count: geometry.emitter_count,
        emitter_power: geometry.emitter_power,
    }
}
