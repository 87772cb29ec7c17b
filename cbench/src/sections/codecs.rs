//! The example codecs as whole programs, beside established codecs.

use crate::corpus::File;
use crate::grid::{Case, Grid};
use crate::machine;
use crate::measure::{Outcome, lower_quartile};
use crate::media::Medium;
use crate::programs::{self, Codec, JPEGTRAN, Line};
use crate::report::Report;
use crate::run::Run;
use crate::shell::{self, Scratch, output_of};
use crate::table::{Table, figure};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;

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
        let mut net = grid.clone();
        for case in &mut net.cases {
            case.outcomes.iter_mut().zip(&start_up.outcomes).for_each(subtract_start_up);
        }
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
    let (peers, missing): (Vec<_>, _) =
        programs::peers(medium)?.into_iter().partition(Codec::is_there);
    missing.iter().for_each(|peer| report.skip(&format!("{}, which is not installed", peer.name)));
    let codecs: Vec<_> = [example].into_iter().chain(peers).collect();
    let (folder, rounds) = (Scratch::new()?, run.effort().min_rounds);
    let measure = |file: &File| measure(&codecs, medium, file, folder.path(), rounds);
    let grid = Grid { cases: files.iter().map(measure).collect::<Result<_>>()? };
    Ok(Some((grid, measure(&medium.tiny_file()?)?)))
}

/// On a small file noise can exceed the difference, so a tenth of the time always stays.
fn subtract_start_up((outcome, start_up): (&mut Outcome, &Outcome)) {
    let net = |whole: f64, start_up: f64| (whole - start_up).max(whole / 10.0);
    outcome.encode_seconds = net(outcome.encode_seconds, start_up.encode_seconds);
    outcome.decode_seconds = net(outcome.decode_seconds, start_up.decode_seconds);
}

fn measure(
    codecs: &[Codec],
    medium: Medium,
    file: &File,
    folder: &Path,
    rounds: usize,
) -> Result<Case> {
    let path = |stem: &str| folder.join(format!("{stem}{}", medium.suffix()));
    let (original, coded, decoded) = (path("original"), folder.join("coded"), path("decoded"));
    fs::write(&original, medium.plain(file)?)?;
    let mut samples = vec![(Vec::new(), Vec::new(), 0); codecs.len()];
    for _ in 0..rounds {
        for (codec, (encode, decode, size)) in codecs.iter().zip(&mut samples) {
            let failed = || format!("{} on {}", codec.name, file.name);
            encode.push(process_seconds(&codec.encode, &original, &coded).with_context(failed)?);
            decode.push(process_seconds(&codec.decode, &coded, &decoded).with_context(failed)?);
            *size = fs::metadata(&coded)?.len();
            let back = File { name: failed(), bytes: fs::read(&decoded)? };
            let is_same = match codec.name {
                JPEGTRAN => coefficients(&decoded)? == coefficients(&original)?,
                _ => medium.samples(&back)? == medium.samples(file)?,
            };
            ensure!(is_same, "{} changed the samples", failed());
            fs::remove_file(&coded)?;
            fs::remove_file(&decoded)?;
        }
    }
    let outcomes = codecs.iter().zip(samples).map(|(codec, (encode, decode, size))| Outcome {
        coder: codec.name,
        units: file.bytes.len() as f64,
        bytes: size as f64,
        encode_seconds: lower_quartile(&encode),
        decode_seconds: lower_quartile(&decode),
        ..Outcome::default()
    });
    Ok(Case { name: file.name.clone(), outcomes: outcomes.collect() })
}

/// In one form, whatever the file's Huffman tables are.
fn coefficients(jpeg: &Path) -> Result<Vec<u8>> {
    output_of(Command::new("jpegtran").args(["-copy", "none"]).arg(jpeg))
}

fn process_seconds(line: &Line, input: &Path, output: &Path) -> Result<f64> {
    let before = children_seconds();
    output_of(&mut programs::command(line, input, output))?;
    Ok(children_seconds() - before)
}

fn children_seconds() -> f64 {
    let usage = machine::usage(libc::RUSAGE_CHILDREN);
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6)
        .sum()
}
