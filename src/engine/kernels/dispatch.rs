//! The one way from a CPU level to the code that was compiled for it.

/// Runs the first of the given forms that a level can run. The level must have been detected:
/// that is what makes the calls safe, and their arguments must need no `unsafe` of their own.
macro_rules! dispatch {
    (
        $level:expr,
        $(avx512 => $avx512:expr,)?
        $(avx2_pext => $avx2_pext:expr,)?
        $(avx2 => $avx2:expr,)?
        $(neon => $neon:expr,)?
        $(simd128 => $simd128:expr,)?
        _ => $portable:expr $(,)?
    ) => {{
        #[allow(unused_imports)]
        use $crate::engine::kernels::CpuLevel::*;
        #[allow(unsafe_code, unused_unsafe, unreachable_patterns, clippy::match_single_binding)]
        let result = match $level {
            $(#[cfg(target_arch = "x86_64")]
            Avx512 => unsafe { $avx512 },)?
            $(#[cfg(target_arch = "x86_64")]
            Avx2Pext | Avx512 => unsafe { $avx2_pext },)?
            $(#[cfg(target_arch = "x86_64")]
            Avx2 | Avx2Pext | Avx512 => unsafe { $avx2 },)?
            $(#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Neon => unsafe { $neon },)?
            $(#[cfg(target_feature = "simd128")]
            Simd128 => $simd128,)?
            _ => $portable,
        };
        result
    }};
}
pub(super) use dispatch;
