//! Errors, panics and pointers, where C meets Rust.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Error, GpuError, SceneError};

/// What a call came to. After any but `ASHLAR_STATUS_OK`, `ashlar_last_error` has the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum AshlarStatus {
    Ok = 0,
    /// A pointer is null, or a value is not allowed.
    InvalidArgument = 1,
    /// A handle is zero, was destroyed or removed, or is of another kind or scene.
    StaleHandle = 2,
    /// A file could not be read or written.
    File = 3,
    /// Vulkan failed, or no device will do.
    Vulkan = 4,
    OutOfMemory = 5,
    /// Everything made from the GPU must be made anew.
    DeviceLost = 6,
    /// A fault in Ashlar itself.
    Internal = 7,
}

pub(super) struct Failure(pub AshlarStatus, pub String);

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        let status = match &error {
            Error::Scene(SceneError::StaleHandle { .. }) => AshlarStatus::StaleHandle,
            Error::Import(_) | Error::Image(_) => AshlarStatus::File,
            Error::Gpu(GpuError::OutOfMemory(_)) => AshlarStatus::OutOfMemory,
            Error::Gpu(GpuError::DeviceLost(_)) => AshlarStatus::DeviceLost,
            Error::Gpu(GpuError::Invalid { .. }) => AshlarStatus::InvalidArgument,
            Error::Gpu(_) => AshlarStatus::Vulkan,
            _ => AshlarStatus::InvalidArgument,
        };
        Self(status, error.to_string())
    }
}

pub(super) fn invalid(message: impl Into<String>) -> Failure {
    Failure(AshlarStatus::InvalidArgument, message.into())
}

thread_local!(static LAST_ERROR: RefCell<CString> = RefCell::default());

/// The message of this thread's last failed call. It is valid until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_last_error() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

/// Runs the body of a function, and turns its error or its panic into a status.
pub(super) fn guard(body: impl FnOnce() -> Outcome) -> AshlarStatus {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Failure(AshlarStatus::Internal, format!("a fault in Ashlar: {}", text.unwrap_or("it has no message"))))
    });
    let Err(Failure(status, message)) = outcome else { return AshlarStatus::Ok };
    LAST_ERROR.set(c_string(&message));
    status
}

pub(super) fn c_string(message: &str) -> CString {
    CString::new(message.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Like [`guard`], for a function that gives back a value. Nothing is done if there is no place for it.
pub(super) fn give<T>(result: Option<&mut MaybeUninit<T>>, body: impl FnOnce() -> Outcome<T>) -> AshlarStatus {
    guard(|| {
        given(result, "the place for the result")?.write(body()?);
        Ok(())
    })
}

pub(super) fn given<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| invalid(format!("{name} is null")))
}

/// # Safety
/// As the module says.
pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    // SAFETY: passed on to the caller.
    let text = given((!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }), name)?;
    text.to_str().map_err(|_| invalid(format!("{name} is not UTF-8")))
}

/// Empty for a null pointer.
///
/// # Safety
/// As the module says.
pub(super) unsafe fn values<'a, T>(pointer: *const T, count: usize) -> &'a [T] {
    // SAFETY: passed on to the caller.
    if pointer.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(pointer, count) } }
}

/// # Safety
/// As the module says.
pub(super) unsafe fn texts(list: *const *const c_char, count: usize, name: &str) -> Outcome<Vec<String>> {
    // SAFETY: passed on to the caller.
    unsafe { required_values(list, count, name)?.iter().map(|&it| text(it, name).map(String::from)).collect() }
}

/// # Safety
/// As the module says.
pub(super) unsafe fn required_values<'a, T>(pointer: *const T, count: usize, name: &str) -> Outcome<&'a [T]> {
    // SAFETY: passed on to the caller.
    given((count == 0 || !pointer.is_null()).then(|| unsafe { values(pointer, count) }), name)
}

/// Converts one of C's constants to a variant of a Rust enum. C may pass any number for an enum, so they are
/// taken as integers. The list must name every variant, so a new one does not compile until C has a constant.
macro_rules! choice {
    ($number:expr, $name:literal, $kind:ident {
        $($constant:ident => $variant:ident $(($value:expr))? $({ $($fields:tt)* })?,)+
    }) => {{
        let _is_exhaustive = |value: $kind| match value {
            $($kind::$variant { .. })|+ => (),
        };
        match $number {
            $(self::$constant => Ok($kind::$variant $(($value))? $({ $($fields)* })?),)+
            other => Err($crate::c::boundary::unknown_choice(other, $name, &[$($constant),+])),
        }
    }};
}
pub(super) use choice;

pub(super) fn unknown_choice(number: u32, name: &str, constants: &[u32]) -> Failure {
    let end = constants.iter().max().map_or(0, |last| last + 1);
    invalid(format!("{name} is {number}, but must be less than {end}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_with_its_message() {
        assert_eq!(guard(|| panic!("at {}", 3 + 4)), AshlarStatus::Internal);
        assert_eq!(LAST_ERROR.take().to_str(), Ok("a fault in Ashlar: at 7"));
    }
}
