//! The benchmarks pages.

use crate::report::{BLOCK_CHART, Page, Report};
use crate::run::Run;
use crate::{library, machine, plot};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// How both pages start.
const TITLE: &str = "# Benchmarks";
const PLOT: &str = "speed-size.svg";
/// The folder of the second page.
const STUDY: &str = "study";

const KEY: &str = "\
A cell such as \"0.9900, 2.00x / **0.90x**\" is libqic's size as a share of the peer's, and then how \
many times as fast it encodes / decodes. **Bold marks a loss.** [Method](#method) describes the peers.";

const METHOD: &str = "\
- libqic is the generic release `.so`, called through its C ABI on warm handles, on one thread. The
  codecs and loops around every coder are C at `-O2` with no `-march`, and with `QIC_FORCE_INLINE`.
- The coders take turns on the same inputs, for several rounds. An input's time is the lower quartile
  of its rounds, in CPU time of the thread. A round codes distinct inputs, so that the branch predictor
  cannot learn one. Every decoding is compared with its input; of blocks, the first one.
- On a shared virtual machine a ratio can move by a quarter or more between runs.
- Pairs of figures are encoding / decoding. MB is 10^6 bytes of uncoded data. A mean is the geometric
  mean of the ratios, and sizes are compared by their totals. \"Worst\" takes each of the three ratios
  from the input where it is worst. `qic` alone is the default level.
- **Range** is an adaptive binary range coder that we wrote for this comparison: inlined, with 16-bit
  probabilities that adapt by a shift of 5, or 6 on bit arrays (`cbench/c/range.h`). It has three forms:
  with a plain `if`, without branches, and with branches only on the zero flag and the exponent, or on
  a byte's first three bits. The fastest counts, on each input and in each direction.
- **rANS** on bytes and bit arrays is htscodecs' static 32-way coder, from the crate `hts-sys`. Where
  the CPU has both, its AVX2 and its AVX-512 kernels run, and the faster counts in the same way.
  **Huff0** (four streams) and **FSE** (4,096 states) are zstd's. **QM** is JBIG-KIT's `arith_encode`
  and `arith_decode`, a call for each bin.
";

const COMMANDS: &str = "\
```sh
make bench CORPUS=dir ARGS=\"--page docs/benchmarks.md\"    # installs the peers; writes both pages
make bench CORPUS=dir ARGS=\"--only blocks,values --quick\"
make bench               # without a corpus: what needs no files
cargo bench -p cbench    # the kernels, under Criterion
```

A corpus has `blocks/*.blocks`, `bilevel/*.pbm`, `gray/*.pgm`, `jpeg/*.jpg`, `video/*.y4m`, `audio/*.wav`,
`bytes/*` and `sets/*.txt`; `ARGS=--help` has the details. None comes with the repository.
";

fn paper_path(main: &Path) -> PathBuf {
    main.with_file_name(STUDY).join(main.file_name().unwrap_or_default())
}

/// Fails before the run, not after it, and keeps a slip of the hand from replacing another file.
pub fn check_destination(main: &Path) -> Result<()> {
    let folder = main.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    for path in [main, &paper_path(main)] {
        let is_page =
            fs::read(path).is_ok_and(|old| old.is_empty() || old.starts_with(TITLE.as_bytes()));
        ensure!(
            !path.exists() || is_page,
            "{} exists and is not a benchmarks page",
            path.display()
        );
    }
    Ok(())
}

fn origin(run: &Run, report: &Report) -> Result<String> {
    let (processor, level) = (machine::processor(), library::cpu_level()?);
    let mut text =
        format!("Written by `cbench` from one run on {processor}, at CPU level `{level}`.\n");
    if run.quick || run.once {
        text += "\n**This was a quick run: its speeds are rough.**\n";
    }
    let profile = env::var("PROFILE").unwrap_or_else(|_| "release".into());
    if profile != "release" || env::var_os("QIC_LIBRARY").is_some() {
        text +=
            "\n**PROFILE or QIC_LIBRARY chose the library: it may not be the release build.**\n";
    }
    if report.has_skipped {
        text += "\nThe run lacked some files or tools; the sections say what it skipped.\n";
    }
    Ok(text)
}

/// A page none of whose sections ran stays as it is.
pub fn write(main: &Path, run: &Run, report: &Report) -> Result<()> {
    let save = |path: &Path, text: String| {
        fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    };
    let name = main.file_name().unwrap_or_default().display();
    let (paper, origin) = (paper_path(main), origin(run, report)?);
    if !report.body(Page::Paper).is_empty() {
        let method = format!("The [method](../{name}#method) is that of the other benchmarks.");
        let body = report.body(Page::Paper);
        let folder = main.with_file_name(STUDY);
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        save(&paper, format!("{TITLE}: the paper and the pumps\n\n{origin}\n{method}\n{body}"))?;
    }
    if report.body(Page::Main).is_empty() {
        return Ok(());
    }
    let mut page = format!("{TITLE}\n\n{origin}\n{KEY}\n");
    page += &format!(
        "The paper's experiment and the pumps have [a page of their own]({STUDY}/{name}).\n"
    );
    page += report.body(Page::Main);
    if !report.block_panels.is_empty() {
        save(&main.with_file_name(BLOCK_CHART), plot::svg(&report.block_panels))?;
    }
    if !report.panels.is_empty() {
        save(&main.with_file_name(PLOT), plot::svg(&report.panels))?;
        page += &format!("\n## Speed against size\n\n![Speed against size]({PLOT})\n");
    }
    page += &format!("\n## Method\n\n{METHOD}- {}.\n", machine::software());
    page += &format!("- Peers: {}.\n\n{COMMANDS}", machine::peer_versions().join(", "));
    save(main, page)
}
