use ash::vk;

use super::error::During;
use super::{Device, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    /// `None` reads only the first level.
    pub mipmap: Option<vk::SamplerMipmapMode>,
    pub wrap: [vk::SamplerAddressMode; 2],
    /// The maximum anisotropy, which is clamped to the device's limit. 1 is off.
    pub anisotropy: u32,
    /// Makes a comparison sampler for hardware PCF. With reverse-Z, a texel passes if the reference is at least its depth.
    pub compares_depth: bool,
}

impl SamplerDesc {
    pub const TRILINEAR: Self = Self {
        magnify: vk::Filter::LINEAR,
        minify: vk::Filter::LINEAR,
        mipmap: Some(vk::SamplerMipmapMode::LINEAR),
        wrap: [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2],
        anisotropy: 1,
        compares_depth: false,
    };
    pub const BILINEAR: Self = Self { mipmap: None, ..Self::TRILINEAR };
    pub const NEAREST: Self = Self { magnify: vk::Filter::NEAREST, minify: vk::Filter::NEAREST, ..Self::BILINEAR };
}

impl Device {
    /// The device's one sampler with this description.
    pub fn sampler(&self, desc: SamplerDesc) -> Result<vk::Sampler> {
        let mut shared = self.shared.lock();
        if let Some(&sampler) = shared.samplers.get(&desc) {
            return Ok(sampler);
        }
        let anisotropy = (desc.anisotropy as f32).min(self.capabilities.max_anisotropy);
        // A maximum LOD of 0.25 stays in the first level, and still selects between the two filters.
        let (mipmap, max_lod) =
            desc.mipmap.map_or((vk::SamplerMipmapMode::NEAREST, 0.25), |mode| (mode, vk::LOD_CLAMP_NONE));
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(desc.magnify)
            .min_filter(desc.minify)
            .mipmap_mode(mipmap)
            .max_lod(max_lod)
            .address_mode_u(desc.wrap[0])
            .address_mode_v(desc.wrap[1])
            .compare_enable(desc.compares_depth)
            .compare_op(vk::CompareOp::GREATER_OR_EQUAL)
            .anisotropy_enable(anisotropy > 1.0)
            .max_anisotropy(anisotropy);
        // SAFETY: the anisotropy is within the device's limit, and the rest is valid on any.
        let sampler = unsafe { self.raw.create_sampler(&info, None) }.during("creating a sampler")?;
        let (filter, wrap) = (desc.minify, desc.wrap[0]);
        self.name(
            sampler,
            &format!("{filter:?} {wrap:?} sampler{}", if desc.compares_depth { " that compares" } else { "" }),
        );
        shared.samplers.insert(desc, sampler);
        Ok(sampler)
    }
}
