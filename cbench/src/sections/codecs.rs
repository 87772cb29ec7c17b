//! The example codecs as whole programs, beside established codecs.

use crate::grid::{Case, Grid};
use crate::measure::Outcome;
use crate::media::Medium;
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure};
use crate::{processes, programs, shell};
use anyhow::Result;

const ABOUT: &str = "\
Whole programs, file to file, on one thread, in CPU time of the process. Start-up is what the same \
command takes on a tiny file. The ratios leave it out, except in the last column. The examples' \
models are not their \
peers', so this compares codecs, not entropy coders.

- `qic-jpeg` checks while packing that the file will come back, and the others do not. `jpegtran` \
gives back the coefficients, and the others the very bytes. Lepton is built for this CPU.
- `qic-video` predicts from the previous frame and FFV1 does not. FFV1 is ffmpeg's, in NUT; \"large \
contexts\" adds `-context 1` and has one key frame.
- FLAC has no padding or seek table, but computes its MD5. JBIG-KIT is `pbmtojbg -q`.";

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    shell::make("examples")?;
    report.text(ABOUT);
    let mut own =
        Table::new(["Codec", "Bytes", "Size / original", "MB/s with start-up", "Start-up, ms"]);
    let header = ["Example", "Peer", "Beside the peer", "Worst file", "With start-up"];
    let (mut ratios, mut names) = (Table::new(header).with_words(2), Vec::new());
    for medium in [Medium::Jpeg, Medium::Gray, Medium::Video, Medium::Audio, Medium::Bilevel] {
        let Some((grid, start_up)) = race(run, report, medium)? else { continue };
        let net = processes::without_start_up(&grid, &start_up);
        let pair = |first, second| format!("{} / {}", figure(first), figure(second));
        let ours = start_up.outcomes[0].coder;
        let original: f64 = grid.cases.iter().map(|case| case.of(ours).units).sum();
        for Outcome { coder, encode_seconds, decode_seconds, .. } in start_up.outcomes {
            let (bytes, (encode, decode)) = (grid.total_bytes(coder), grid.speeds(coder));
            let start_up = pair(encode_seconds * 1e3, decode_seconds * 1e3);
            let share = format!("{:.4}", bytes / original);
            own.row(coder, [bytes.to_string(), share, pair(encode, decode), start_up]);
        }
        for peer in grid.coders().skip(1) {
            let (mean, worst) = (net.ratio(ours, peer).to_string(), net.worst_cell(ours, peer));
            ratios.row(ours, [peer.into(), mean, worst, grid.ratio(ours, peer).marked_speeds()]);
        }
        names.extend(grid.cases.into_iter().map(|case| case.name));
    }
    report.table(&ratios);
    report.table(&own);
    report.inputs(names);
    Ok(())
}

/// The example and then its peers, on the corpus's files and on a tiny one.
fn race(run: &Run, report: &mut Report, medium: Medium) -> Result<Option<(Grid, Case)>> {
    let (example, kind, suffix) = (programs::example(medium), medium.name(), medium.suffix());
    let files = match medium {
        Medium::Bilevel => run.corpus.fax_pages(run.pick(1, 8))?,
        _ => run.corpus.files(kind, suffix)?,
    };
    if files.is_empty() {
        report.skip(&format!("{}, for want of {kind}/*{suffix} in a corpus", example.name));
        return Ok(None);
    }
    if !example.is_there() {
        report.skip(&format!("{}, which `make examples` did not build", example.name));
        return Ok(None);
    }
    let peers = programs::installed(programs::peers(medium)?, report);
    let codecs: Vec<_> = [example].into_iter().chain(peers).collect();
    processes::race(&codecs, medium, &files, run).map(Some)
}
