//! The benchmarks page.

use crate::library::{self, PEER_PACKAGES};
use crate::report::Report;
use crate::{Run, machine, plot};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::{env, fs};

const TITLE: &str = "# Benchmarks\n";
const PLOT: &str = "speed-size.svg";

const METHOD: &str = "\
- libqic is the generic release `.so`, called through its C ABI on warm handles, on one thread. The
  loops around every coder are C at `-O2` with no `-march`; that includes libqic's inline bins.
- The coders take turns on the same inputs, for several rounds. An input's time is the lower quartile
  of its rounds, in CPU time of the thread. A round codes distinct inputs, so that the branch predictor
  cannot learn one. Every decoding is compared with its input.
- On a shared virtual machine a ratio can move by a quarter or more between runs, so a speed near
  its target may fall on either side of it.
- Pairs of figures are encoding / decoding. MB is 10^6 bytes of uncoded data. A mean is the geometric
  mean of the ratios; sizes are compared by their totals. `qic` alone is the default level.
- **rANS** is htscodecs' static 32-way vector coder. **Huff0** (four streams) and **FSE** (4,096
  states) are zstd's. **QM** is JBIG-KIT's `arith_encode` and `arith_decode`, a call for each bin.
  **Our range** is an adaptive binary range coder that we wrote for this comparison: inlined, branchless,
  with one 16-bit probability for each context (`cbench/c/range.c`).
";

/// Fails before the run, not after it, and keeps a slip of the hand from replacing another file.
pub fn check_destination(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    let is_page =
        || fs::read(path).is_ok_and(|old| old.is_empty() || old.starts_with(TITLE.as_bytes()));
    ensure!(!path.exists() || is_page(), "{} exists and is not a benchmarks page", path.display());
    Ok(())
}

pub fn write(path: &Path, run: &Run, report: &Report) -> Result<()> {
    let save = |path: &Path, text: String| {
        fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    };
    let mut page = format!(
        "{TITLE}\nWritten by `cbench` from one run on {}, at CPU level `{}`.\n",
        machine::processor(),
        library::cpu_level()?
    );
    if run.quick {
        page += "\n**This was a quick run: its speeds are rough.**\n";
    }
    let profile = env::var("PROFILE").unwrap_or_else(|_| "release".into());
    if profile != "release" || env::var_os("QIC_LIBRARY").is_some() {
        page +=
            "\n**PROFILE or QIC_LIBRARY chose the library: it may not be the release build.**\n";
    }
    if !report.skipped.is_empty() {
        page += "\nThe run lacked some files or tools; the sections say what it skipped.\n";
    }
    if !report.panels.is_empty() {
        save(&path.with_file_name(PLOT), plot::svg(&report.panels))?;
        page += &format!("\n![Speed against size]({PLOT})\n");
    }
    if let Some(table) = report.target_table() {
        page += "\n## Targets\n\nWhat the project set out to reach. Speeds are ratios to the peer, encoding / decoding.\n";
        page += &format!("\n{}", table.markdown());
    }
    if let Some(table) = report.loss_table() {
        page += "\n## Losses\n\nThe cases in which libqic is larger or slower than a peer, and the worst ratio among them. \
                 [The paper's experiment](#the-papers-experiment) lists its own.\n";
        page += &format!("\n{}", table.markdown());
    }
    page += &format!("\n## Method\n\n{METHOD}- {}.\n", machine::software());
    if let versions @ [_, ..] = &machine::peer_versions()[..] {
        page += &format!("- Peers: {}.\n", versions.join(", "));
    }
    page += &format!(
        "\n```sh\n\
         sudo apt-get install {PEER_PACKAGES} libcharls-dev jbigkit-bin jbigkit-testdata ffmpeg flac\n\
         make bench CORPUS=dir    # without a corpus: what needs no files\n\
         cargo run --release -p cbench -- dir --only bits,bins --quick\n\
         cargo run --release -p cbench -- dir --page docs/benchmarks.md\n\
         cargo bench -p cbench    # the kernels, under Criterion\n\
         ```\n\n\
         A corpus has `bilevel/*.pbm`, `gray/*.pgm`, `video/*.y4m`, `audio/*.wav`, `bytes/*` and \
         `sets/*.txt` (rising numbers, parted by commas). None comes with the repository; the tables name \
         the files of this run.\n"
    );
    save(path, page + &report.body)
}
