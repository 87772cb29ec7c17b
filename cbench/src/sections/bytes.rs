//! The corpus's byte files, beside static byte coders.

use crate::coder::{Coder, Input, LEVEL_DEFAULT, LEVEL_FAST};
use crate::grid::Grid;
use crate::plot::Panel;
use crate::rans;
use crate::report::Report;
use crate::run::Run;
use anyhow::Result;

const ABOUT: &str = "\
Each file is one packet of `qic_encode_symbols8` (order 0), or of `qic_encode_markov8` (o1, o2). The \
rows with a length cut a file's first 128 KB into packets of that length. Huff0 takes blocks of \
128 KB, each with its own table, which helps it where a file's statistics drift.";

pub fn whole_files(run: &Run) -> Result<Vec<(String, Input)>> {
    let files = run.corpus.files("bytes", "")?;
    Ok(files.into_iter().map(|file| (file.name, Input::bytes(file.bytes))).collect())
}

/// The files in short packets, and then whole.
pub fn at_every_length(files: &[(String, Input)]) -> Vec<(String, Input)> {
    let cut = |kilobytes: usize| {
        files.iter().map(move |(name, file)| {
            let mut input = Input::bytes(file.data[..file.data.len().min(128 << 10)].into());
            input.packet_length = kilobytes << 10;
            (format!("{name}, {kilobytes} KB"), input)
        })
    };
    cut(4).chain(cut(32)).chain(files.iter().cloned()).collect()
}

pub fn order_0_coders() -> Result<Vec<Coder>> {
    let mut coders = vec![Coder::load("qic", "qic_bytes", "symbols", LEVEL_DEFAULT)?];
    coders.extend(rans::forms("rANS", 0)?);
    coders.push(Coder::load("Huff0", "zstd_entropy", "huff0", 0)?);
    Ok(coders)
}

pub fn order_1_coders() -> Result<Vec<Coder>> {
    Ok([vec![Coder::load("qic o1", "qic_bytes", "markov", 1)?], rans::forms("rANS o1", 1)?]
        .concat())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let files = whole_files(run)?;
    if files.is_empty() {
        report.skip("bytes, for want of bytes/* in a corpus");
        return Ok(());
    }
    let mut coders = order_0_coders()?;
    coders.push(Coder::load("qic fast", "qic_bytes", "symbols", LEVEL_FAST)?);
    coders.push(Coder::load("FSE", "zstd_entropy", "fse", 0)?);
    let grid = Grid::of_files(&coders, at_every_length(&files), run.effort())?;
    report.text(ABOUT);
    let mut table = grid.ratio_table(&[
        ("qic", "rANS"),
        ("qic", "Huff0"),
        ("qic", "FSE"),
        ("qic fast", "Huff0"),
    ]);
    grid.insert_own_columns(&mut table, "qic");
    report.table(&table);
    let whole = grid.only(|case| files.iter().any(|(name, _)| name == case));
    let peers = ["rANS", "Huff0", "FSE"];
    report.panels.push(Panel::new("Byte files", "MB/s", &whole, &["qic", "qic fast"], &peers));

    let mut coders = order_1_coders()?;
    coders.push(Coder::load("qic o2", "qic_bytes", "markov", 2)?);
    let grid = Grid::of_files(&coders, files, run.effort())?;
    let mut table = grid.ratio_table(&[("qic o1", "rANS o1"), ("qic o2", "rANS o1")]);
    grid.insert_own_columns(&mut table, "qic o1");
    report.table(&table);
    Ok(())
}
