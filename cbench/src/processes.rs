//! Times whole programs against each other.

use crate::corpus::File;
use crate::grid::{Case, Grid};
use crate::machine;
use crate::measure::{Outcome, lower_quartile};
use crate::media::Medium;
use crate::programs::{self, Codec, JPEGTRAN, Line};
use crate::run::Run;
use crate::shell::{Scratch, output_of};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;

/// The codecs on the files, and on a tiny one, which shows their start-up.
pub fn race(codecs: &[Codec], medium: Medium, files: &[File], run: &Run) -> Result<(Grid, Case)> {
    let (folder, rounds) = (Scratch::new()?, run.effort().min_rounds);
    let measure = |file: &File| measure(codecs, medium, file, folder.path(), rounds);
    let grid = Grid { cases: files.iter().map(measure).collect::<Result<_>>()? };
    Ok((grid, measure(&medium.tiny_file()?)?))
}

/// The size of what the codec makes of a file.
pub fn coded_bytes(codec: &Codec, medium: Medium, file: &[u8]) -> Result<f64> {
    let folder = Scratch::new()?;
    let original = folder.path().join(format!("original{}", medium.suffix()));
    let coded = folder.path().join(codec.file_name);
    fs::write(&original, file)?;
    output_of(&mut programs::command(&codec.encode, &original, &coded))?;
    Ok(fs::metadata(coded)?.len() as f64)
}

pub fn without_start_up(grid: &Grid, start_up: &Case) -> Grid {
    let mut net = grid.clone();
    for case in &mut net.cases {
        case.outcomes.iter_mut().zip(&start_up.outcomes).for_each(subtract_start_up);
    }
    net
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
    let (original, decoded) = (path("original"), path("decoded"));
    fs::write(&original, medium.plain(file)?)?;
    let mut samples = vec![(Vec::new(), Vec::new(), 0); codecs.len()];
    for _ in 0..rounds {
        for (codec, (encode, decode, size)) in codecs.iter().zip(&mut samples) {
            let coded = folder.join(codec.file_name);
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
