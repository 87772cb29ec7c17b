//! The version, and the kernels in use.

use qic_core::CpuLevel;
use std::ffi::c_char;

/// The release that this header belongs to. The major number never changes within libqic.so.1.
pub const QIC_VERSION_MAJOR: u32 = 1;
pub const QIC_VERSION_MINOR: u32 = 2;
pub const QIC_VERSION_PATCH: u32 = 0;
/// The same as one number: 10203 for 1.2.3.
pub const QIC_VERSION_NUMBER: u32 =
    QIC_VERSION_MAJOR * 10000 + QIC_VERSION_MINOR * 100 + QIC_VERSION_PATCH;

/// QIC_VERSION_NUMBER of the library that is running, which may be later than the header.
#[unsafe(no_mangle)]
pub extern "C" fn qic_version() -> u32 {
    QIC_VERSION_NUMBER
}

/// The same as text such as "1.2.3", in static storage.
#[unsafe(no_mangle)]
pub extern "C" fn qic_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The kernels in use, in static storage: "portable", "neon", "avx2", "avx2-pext", "avx512" or
/// "simd128"; later releases may add names. All write the same bytes. The best that the CPU has are
/// chosen once, unless the environment variable QIC_CPU names a lower level.
#[unsafe(no_mangle)]
pub extern "C" fn qic_cpu_level() -> *const c_char {
    CpuLevel::in_use().name().as_ptr()
}
