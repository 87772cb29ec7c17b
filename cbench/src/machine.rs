//! What this machine is, and how much memory this process holds.

use crate::htscodecs;
use crate::programs::LEPTON_VERSION;
use crate::shell::{c_compiler, output_of};
use anyhow::{Context, Result};
use std::fs;
use std::process::Command;

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let mut pairs = text.lines().filter_map(|line| line.split_once([':', '=']));
    Some(pairs.find(|(key, _)| key.trim() == name)?.1.trim().trim_matches('"').into())
}

pub fn processor() -> String {
    let cpu = |name| field("/proc/cpuinfo", name);
    let mut text = cpu("model name").unwrap_or_else(|| std::env::consts::ARCH.into());
    if let (Some(family), Some(model)) = (cpu("cpu family"), cpu("model")) {
        text += &format!(" (family {family}, model {model})");
    }
    text += &format!(", {} cores", cores());
    if cpu("flags").is_some_and(|flags| flags.contains("hypervisor")) {
        text += " of a virtual machine";
    }
    text
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, Into::into)
}

fn first_line(command: &mut Command) -> Option<String> {
    Some(String::from_utf8(output_of(command).ok()?).ok()?.lines().next()?.into())
}

/// The system and the compilers.
pub fn software() -> String {
    let parts = [
        field("/etc/os-release", "PRETTY_NAME"),
        first_line(Command::new("rustc").arg("--version")),
        first_line(Command::new(c_compiler()).arg("--version")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// The peers' versions, where dpkg knows them.
pub fn peer_versions() -> Vec<String> {
    [
        "libzstd-dev",
        "libjbig-dev",
        "libroaring-dev",
        "libcharls-dev",
        "ffmpeg",
        "flac",
        "libjpeg-turbo-progs",
        "libjxl-tools",
        "libopenjp2-tools",
        "openjph-tools",
    ]
    .iter()
    .filter_map(|package| {
        let format = "--showformat=${source:Package} ${source:Upstream-Version}\n";
        first_line(Command::new("dpkg-query").args(["--show", format, package]))
    })
    .chain([format!("htscodecs {}", htscodecs::VERSION), format!("lepton_jpeg {LEPTON_VERSION}")])
    .collect()
}

pub fn usage(who: libc::c_int) -> libc::rusage {
    let mut usage = unsafe { std::mem::zeroed() };
    unsafe { libc::getrusage(who, &mut usage) };
    usage
}

pub fn page_faults() -> f64 {
    usage(libc::RUSAGE_SELF).ru_minflt as f64
}

/// Bytes that malloc has handed out, libqic's among them.
#[cfg(target_env = "gnu")]
pub fn heap_bytes() -> Result<f64> {
    let info = unsafe { libc::mallinfo2() };
    Ok((info.uordblks + info.hblkhd) as f64)
}

#[cfg(not(target_env = "gnu"))]
pub fn heap_bytes() -> Result<f64> {
    anyhow::bail!("measuring the heap needs glibc")
}

fn memory_field(file: &str, name: &str) -> Result<f64> {
    let text = field(file, name).with_context(|| format!("cannot read {file}"))?;
    Ok(text.trim_end_matches(" kB").parse::<f64>()? * 1024.0)
}

/// Bytes of this process in memory, with the code and constants that it has touched.
pub fn resident_bytes() -> Result<f64> {
    memory_field("/proc/self/smaps_rollup", "Rss")
}

/// How far `work` raises resident memory at its peak.
pub fn peak_bytes(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    const RESET_PEAK: &str = "5";
    // Or the work would reuse freed memory, which is resident already.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
    fs::write("/proc/self/clear_refs", RESET_PEAK).context("cannot reset the peak of memory")?;
    let before = memory_field("/proc/self/status", "VmRSS")?;
    work()?;
    Ok((memory_field("/proc/self/status", "VmHWM")? - before).max(0.0))
}
