//! Which kernels this process uses.

use std::ffi::CStr;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A set of kernels. All levels write the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum CpuLevel {
    /// Plain Rust.
    Portable,
    /// AArch64 with NEON.
    Neon,
    /// x86-64 with AVX2 and BMI2, without using `pext` and `pdep`.
    Avx2,
    /// The same, with fast `pext` and `pdep`.
    Avx2Pext,
    /// The same, with the AVX-512 of Ice Lake and Zen 4.
    Avx512,
    /// WebAssembly that was built with SIMD.
    Simd128,
}

/// A level that is worked out on first use. Threads that race each work it out: a child of
/// `fork` would wait for ever on a lock that another thread held.
struct Remembered(AtomicU8);

impl Remembered {
    const UNKNOWN: u8 = u8::MAX;

    const fn new() -> Self {
        Self(AtomicU8::new(Self::UNKNOWN))
    }

    #[inline]
    fn get_or(&self, find: fn() -> CpuLevel) -> CpuLevel {
        let known = CpuLevel::ALL.get(usize::from(self.0.load(Relaxed)));
        known.copied().unwrap_or_else(|| self.settle(find))
    }

    /// The first answer stands, in case the environment changes between two.
    #[cold]
    fn settle(&self, find: fn() -> CpuLevel) -> CpuLevel {
        let found = find();
        let first = self.0.compare_exchange(Self::UNKNOWN, found as u8, Relaxed, Relaxed);
        first.map_or_else(|earlier| CpuLevel::ALL[usize::from(earlier)], |_| found)
    }
}

impl CpuLevel {
    const ALL: [Self; 6] =
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx2Pext, Self::Avx512, Self::Simd128];

    /// The best level of this CPU, or the one that the environment variable
    /// `QIC_CPU` names if the CPU has it. Decided once.
    pub fn in_use() -> Self {
        static LEVEL: Remembered = Remembered::new();
        // A fuzzer compares the levels within one process.
        if cfg!(fuzzing) { Self::choose() } else { LEVEL.get_or(Self::choose) }
    }

    fn choose() -> Self {
        let named = Self::available().find(|level| is_asked_for(level.name()));
        named.or(Self::available().last()).unwrap_or(Self::Portable)
    }

    /// The name that `QIC_CPU` takes.
    pub fn name(self) -> &'static CStr {
        match self {
            Self::Portable => c"portable",
            Self::Neon => c"neon",
            Self::Avx2 => c"avx2",
            Self::Avx2Pext => c"avx2-pext",
            Self::Avx512 => c"avx512",
            Self::Simd128 => c"simd128",
        }
    }

    /// The levels that this CPU can run, lowest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        static BEST: Remembered = Remembered::new();
        let best = BEST.get_or(Self::detect);
        Self::ALL.into_iter().filter(move |&level| match level {
            Self::Portable => true,
            Self::Neon | Self::Simd128 => level == best,
            Self::Avx2 | Self::Avx2Pext | Self::Avx512 => {
                cfg!(target_arch = "x86_64") && level <= best
            }
        })
    }

    #[cfg(target_arch = "x86_64")]
    fn detect() -> Self {
        // Code compiled for AVX2 may use all that came before it, which an emulator or a
        // hypervisor can hide one by one.
        let vector = is_x86_feature_detected!("sse3")
            && is_x86_feature_detected!("ssse3")
            && is_x86_feature_detected!("sse4.1")
            && is_x86_feature_detected!("sse4.2")
            && is_x86_feature_detected!("avx")
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        if !vector {
            return Self::Portable;
        }
        let cpu = raw_cpuid::CpuId::new();
        let vendor = cpu.get_vendor_info();
        let family = cpu.get_feature_info().map_or(0, |info| info.family_id());
        if has_slow_pext(vendor.as_ref().map_or("", |vendor| vendor.as_str()), family) {
            Self::Avx2
        } else if has_avx512() {
            Self::Avx512
        } else {
            Self::Avx2Pext
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn detect() -> Self {
        if cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")) {
            Self::Neon
        } else if cfg!(target_feature = "simd128") {
            // An engine without SIMD refuses the whole module, so there is nothing to ask.
            Self::Simd128
        } else {
            Self::Portable
        }
    }
}

/// Whether `QIC_CPU` is `name`. `std::env` would copy the value, and abort if memory had run out.
#[cfg(any(unix, windows))]
#[allow(unsafe_code)]
fn is_asked_for(name: &CStr) -> bool {
    use std::ffi::c_char;
    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the value is NULL or a C string. Whoever changes the environment must see to it
    // that no other thread reads it.
    unsafe {
        let value = getenv(c"QIC_CPU".as_ptr());
        !value.is_null() && CStr::from_ptr(value) == name
    }
}

#[cfg(not(any(unix, windows)))]
fn is_asked_for(_name: &CStr) -> bool {
    false
}

/// The compiler takes AVX-512 to imply FMA and F16C.
#[cfg(target_arch = "x86_64")]
fn has_avx512() -> bool {
    is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("gfni")
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512bitalg")
        && is_x86_feature_detected!("avx512vpopcntdq")
}

/// Before Zen 3 (family 0x19), AMD's and Hygon's `pext` is microcode that takes hundreds of cycles.
#[cfg(target_arch = "x86_64")]
fn has_slow_pext(vendor: &str, family: u8) -> bool {
    matches!(vendor, "AuthenticAMD" | "HygonGenuine") && family < 0x19
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::has_slow_pext;

    #[test]
    fn pext_is_avoided_before_zen_3() {
        assert!(has_slow_pext("AuthenticAMD", 0x17));
        assert!(has_slow_pext("HygonGenuine", 0x18));
        assert!(!has_slow_pext("AuthenticAMD", 0x19));
        assert!(!has_slow_pext("GenuineIntel", 6));
    }
}
