//! Shared libraries, opened at run time.

use libloading::Library;

pub fn open(path: impl AsRef<std::ffi::OsStr>) -> Option<Library> {
    // SAFETY: these are FFTW, liquid-dsp, a release of ricdft and the sources beside this file. Their initialisers do
    // nothing harmful.
    unsafe { Library::new(path) }.ok()
}

/// # Safety
/// `F` is the function's type, and the result does not outlive the library.
pub unsafe fn function<F: Copy>(library: &Library, name: &str) -> F {
    // SAFETY: the caller vouches for the type.
    *unsafe { library.get(name.as_bytes()) }.unwrap_or_else(|error| panic!("{name}: {error}"))
}
