//! htscodecs' rANS, on the same vector instructions as libqic may use.

use crate::coder::Coder;
use crate::library;
use anyhow::Result;

// The kernels of c/rans.c.
const SSE4: i32 = 1;
const AVX2: i32 = 2;
const AVX512: i32 = 4;
const ALL: i32 = 15;

#[cfg(target_arch = "x86_64")]
fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512f")
}

#[cfg(not(target_arch = "x86_64"))]
fn has_avx512() -> bool {
    false
}

/// Its forms, all under one name. On some CPUs its own choice passes over its AVX-512 kernels.
pub fn forms(name: &'static str, order: i32) -> Result<Vec<Coder>> {
    let held_back = std::env::var_os("QIC_CPU").is_some();
    let kernels: &[i32] = match &*library::cpu_level()? {
        "portable" if held_back => &[0],
        "avx2" | "avx2-pext" if held_back => &[SSE4 | AVX2],
        _ if has_avx512() => &[SSE4 | AVX2, AVX512],
        _ => &[ALL],
    };
    kernels.iter().map(|kernels| Coder::load(name, "rans", "rans", order + 256 * kernels)).collect()
}
