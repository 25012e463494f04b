//! The driver's compiled pipelines, kept on disk. The file is disposable: one that does not fit is
//! ignored and replaced, since drivers may crash on a damaged one.

use std::fs;
use std::hash::Hasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ash::vk;

use super::Result;
use super::error::During;

pub(super) struct PipelineCache {
    pub raw: vk::PipelineCache,
    file: Option<PathBuf>,
    /// Identifies the device and driver that the data is valid for.
    driver: Vec<u8>,
    loaded: Vec<u8>,
}

impl PipelineCache {
    pub fn open(
        device: &ash::Device,
        properties: &vk::PhysicalDeviceProperties,
        folder: Option<&Path>,
    ) -> Result<Self> {
        let ids = [properties.vendor_id, properties.device_id, properties.driver_version];
        let driver = [bytemuck::bytes_of(&ids), &properties.pipeline_cache_uuid].concat();
        let file = folder.map(|folder| folder.join(format!("pipelines-{:04x}-{:04x}.bin", ids[0], ids[1])));
        let contents = file.as_ref().and_then(|file| fs::read(file).ok()).unwrap_or_default();
        let data = verified_payload(&driver, &contents).unwrap_or_default();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
        // SAFETY: the data is empty, or whole and from this very driver.
        let raw = unsafe { device.create_pipeline_cache(&info, None) }.during("creating the pipeline cache")?;
        Ok(Self { raw, file, loaded: checksum(data).to_vec(), driver })
    }

    /// # Safety
    /// `device` must be the one that opened the cache, which must not be used again.
    pub unsafe fn save_and_destroy(&self, device: &ash::Device) {
        if let Some(file) = &self.file
            // SAFETY: passed on to the caller.
            && let Ok(data) = unsafe { device.get_pipeline_cache_data(self.raw) }
            && checksum(&data)[..] != self.loaded
            && let Err(error) = write_atomically(file, &with_header(&self.driver, &data))
        {
            log::info!("the pipeline cache {} was not saved: {error}", file.display());
        }
        // SAFETY: passed on to the caller.
        unsafe { device.destroy_pipeline_cache(self.raw, None) };
    }
}

fn checksum(data: &[u8]) -> [u8; 8] {
    let mut hasher = std::hash::DefaultHasher::new();
    hasher.write(data);
    hasher.finish().to_le_bytes()
}

fn with_header(driver: &[u8], data: &[u8]) -> Vec<u8> {
    [driver, &checksum(data), data].concat()
}

fn verified_payload<'a>(driver: &[u8], contents: &'a [u8]) -> Option<&'a [u8]> {
    let (stored, data) = contents.strip_prefix(driver)?.split_first_chunk()?;
    (*stored == checksum(data)).then_some(data)
}

fn write_atomically(file: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = file.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut temporary = tempfile::NamedTempFile::new_in(folder)?;
    temporary.write_all(contents)?;
    temporary.persist(file)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_file_from_the_same_driver_is_used() {
        let sealed = with_header(b"driver 1", b"pipelines");
        assert_eq!(verified_payload(b"driver 1", &sealed), Some(&b"pipelines"[..]));
        assert_eq!(verified_payload(b"driver 2", &sealed), None);
        for place in 0..sealed.len() {
            let mut damaged = sealed.clone();
            damaged[place] ^= 4;
            assert_eq!(
                (verified_payload(b"driver 1", &damaged), verified_payload(b"driver 1", &sealed[..place])),
                (None, None)
            );
        }
    }
}
