//! Pipeline executable statistics: registers and spills, from the driver's compiler.

use ash::{khr, vk};

use super::error::During;
use super::{BindingKind, Device, Gpu, PipelineKey, Result};

/// A pipeline that has been built.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PipelineInfo {
    /// Its shader's name, and the features that it is specialised to.
    pub name: String,
    /// For each, its set, its number, its kind and its name.
    pub bindings: Vec<String>,
    /// The most vector registers that any of its stages uses. This and the next need
    /// [`GpuOptions::shader_statistics`](super::GpuOptions::shader_statistics), and a driver that tells.
    pub vgprs: Option<u64>,
    /// How many registers its stages keep in memory.
    pub spills: Option<u64>,
}

impl Gpu {
    /// Every pipeline that has been built on this device, in the order of their names.
    pub fn pipelines(&self) -> Result<Vec<PipelineInfo>> {
        let shared = self.device.shared.lock();
        let infos = shared.pipelines.iter().map(|(key, &pipeline)| describe(&self.device, key, pipeline));
        let mut infos = infos.collect::<Result<Vec<_>>>()?;
        infos.sort_by(|a, b| (&a.name, a.vgprs).cmp(&(&b.name, b.vgprs)));
        Ok(infos)
    }
}

fn describe(device: &Device, key: &PipelineKey, pipeline: vk::Pipeline) -> Result<PipelineInfo> {
    let sets = key.program.sets.iter().enumerate().flat_map(|(set, bindings)| bindings.iter().map(move |it| (set, it)));
    let bindings = sets.map(|(set, binding)| {
        let kind = match binding.kind {
            BindingKind::UniformBuffer => "uniform",
            BindingKind::StorageBuffer => "buffer",
            BindingKind::SampledImage(_) => "sampler",
            BindingKind::StorageImage(_) => "image",
        };
        format!("{set}.{} {kind} {}", binding.number, binding.name)
    });
    let statistics = statistics(device, pipeline)?;
    let named = |is_wanted: fn(&str) -> bool| statistics.iter().filter(move |(name, _)| is_wanted(name)).map(|it| it.1);
    Ok(PipelineInfo {
        name: key.name(),
        bindings: bindings.collect(),
        // These are AMD's, NVIDIA's and Intel's names.
        vgprs: named(|name| matches!(name, "VGPRs" | "numUsedVgprs" | "Register Count")).max(),
        spills: named(|name| name.starts_with("Spill")).reduce(|sum, more| sum + more),
    })
}

/// The name and value of each integer statistic of each stage.
fn statistics(device: &Device, pipeline: vk::Pipeline) -> Result<Vec<(String, u64)>> {
    if !device.has_statistics {
        return Ok(Vec::new());
    }
    let functions = khr::pipeline_executable_properties::Device::new(&device.instance.raw, &device.raw);
    let mut statistics = Vec::new();
    // SAFETY: the extension is enabled, the pipeline kept its statistics, and each value is read as its format says.
    unsafe {
        let stages = functions.get_pipeline_executable_properties(&vk::PipelineInfoKHR::default().pipeline(pipeline));
        for index in 0..stages.during("listing a pipeline's stages")?.len() as u32 {
            let stage = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
            let all = functions.get_pipeline_executable_statistics(&stage).during("reading a pipeline's statistics")?;
            let whole = all.iter().filter(|it| it.format == vk::PipelineExecutableStatisticFormatKHR::UINT64);
            statistics.extend(
                whole.map(|it| (it.name_as_c_str().unwrap_or_default().to_string_lossy().into(), it.value.u64)),
            );
        }
    }
    Ok(statistics)
}
