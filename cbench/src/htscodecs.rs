//! Builds htscodecs from the copy in the crate hts-sys. Debian's is older and much slower.

use crate::shell::{Scratch, c_compiler, cargo, output_of, work_folder};
use anyhow::{Context, Result};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub const VERSION: &str = "1.6.0";

/// What its configure script finds on x86-64. Each file checks the architecture itself.
const CONFIG: &str = "\
#ifdef __x86_64__
#define HAVE_POPCNT 1
#define HAVE_SSSE3 1
#define HAVE_SSE4_1 1
#define HAVE_AVX2 1
#define HAVE_AVX512 1
#endif
";

/// The files, with the flags that they need on x86-64.
const SOURCES: [(&str, &str); 10] = [
    ("arith_dynamic", ""),
    ("pack", ""),
    ("rle", ""),
    ("utils", ""),
    ("rANS_static4x16pr", ""),
    ("rANS_static32x16pr", ""),
    ("rANS_static32x16pr_neon", ""),
    ("rANS_static32x16pr_sse4", "-mpopcnt -mssse3 -msse4.1"),
    ("rANS_static32x16pr_avx2", "-mpopcnt -mavx2"),
    ("rANS_static32x16pr_avx512", "-mpopcnt -mavx512f"),
];

fn source_folder() -> Result<PathBuf> {
    let json = output_of(cargo("metadata", "cbench/htscodecs").arg("--format-version=1"))?;
    let mut strings = str::from_utf8(&json)?.split('"').map(PathBuf::from);
    let htslib = strings.find_map(|manifest| {
        let folder = manifest.with_file_name("htslib/htscodecs");
        (manifest.ends_with("Cargo.toml") && folder.is_dir()).then_some(folder)
    });
    htslib.context("the crate hts-sys holds no htscodecs")
}

/// The compiler's arguments for a driver that uses it. The first call builds the library.
pub fn flags() -> Result<[PathBuf; 3]> {
    let source = source_folder()?;
    let archive = work_folder()?.join(format!("libhtscodecs-{VERSION}.a"));
    if !archive.exists() {
        eprintln!("Building htscodecs {VERSION} (once)");
        let folder = Scratch::new()?;
        fs::write(folder.path().join("config.h"), CONFIG)?;
        for (name, x86_flags) in SOURCES {
            let mut command = Command::new(c_compiler());
            command.args(["-O2", "-fPIC", "-fvisibility=hidden", "-DNDEBUG", "-I.", "-c"]);
            command.args(x86_flags.split_whitespace().filter(|_| cfg!(target_arch = "x86_64")));
            command.arg(source.join(format!("htscodecs/{name}.c")));
            output_of(command.current_dir(folder.path()))?;
        }
        let objects = SOURCES.map(|(name, _)| format!("{name}.o"));
        output_of(
            Command::new("ar").args(["rcs", "all.a"]).args(objects).current_dir(folder.path()),
        )?;
        fs::rename(folder.path().join("all.a"), &archive)?;
    }
    Ok(["-isystem".into(), source, archive])
}
