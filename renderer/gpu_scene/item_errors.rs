//! Errors that concern one item of the scene, and so do not stop an update.

use crate::error::{Error, Result};
use crate::gpu::GpuError;

/// The first error that an update found in an item.
///
/// A bad item is left out, and every later update tries it again. So its error is reported until
/// it is mended, and the rest of the scene stays on the device.
#[derive(Default)]
pub(crate) struct ItemErrors(Option<Error>);

impl ItemErrors {
    /// Records an item's error and returns `None` for it. A failure of the device is passed on.
    #[inline]
    pub fn catch<T>(&mut self, result: Result<T, impl Into<Error>>) -> Result<Option<T>> {
        match result.map_err(Into::into) {
            Ok(value) => Ok(Some(value)),
            Err(Error::Gpu(error)) if !matches!(error, GpuError::Limit { .. }) => Err(error.into()),
            Err(error) => {
                self.report(error);
                Ok(None)
            }
        }
    }

    pub fn report(&mut self, error: impl Into<Error>) {
        self.0.get_or_insert_with(|| error.into());
    }

    pub fn into_result(self) -> Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}
