//! The corpus's sorted lists, beside CRoaring and zstd.

use crate::coder::{Coder, Input, LEVEL_DEFAULT};
use crate::corpus::File;
use crate::grid::Grid;
use crate::inputs::log2_binomial;
use crate::report::Report;
use crate::run::Run;
use anyhow::{Context, Result, ensure};

const ABOUT: &str = "\
From an array of 32-bit values to bytes and back, with `qic_encode_sorted32`. The bound is \
log2 C(largest + 1, count) bits; clustered lists can go below it. Roaring is CRoaring's portable form \
with run containers, which unlike the others can be queried as it is. zstd compresses the gaps as \
varints. Only libqic is told the count when decoding; the others' formats hold it. Speeds count four \
bytes a value.";

fn parse(file: &File) -> Result<Vec<u32>> {
    let words = str::from_utf8(&file.bytes)?.split(|c: char| c == ',' || c.is_whitespace());
    let values: Vec<u32> =
        words.filter(|word| !word.is_empty()).map(str::parse).collect::<Result<_, _>>()?;
    ensure!(!values.is_empty() && values.is_sorted_by(|a, b| a < b), "its values do not rise");
    Ok(values)
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let (mut lists, mut bounds, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for file in run.corpus.files("sets", ".txt")? {
        let values =
            parse(&file).with_context(|| format!("{} is not a set of 32-bit values", file.name))?;
        bounds.push(
            log2_binomial(u64::from(values[values.len() - 1]) + 1, values.len() as u64) / 8.0,
        );
        counts.push(values.len().to_string());
        lists.push((file.name, Input::values(&values)));
    }
    if lists.is_empty() {
        report.skip("sorted sets, for want of sets/*.txt in a corpus");
        return Ok(());
    }
    let coders = [
        Coder::load("qic", "qic_sets", "sets", LEVEL_DEFAULT)?,
        Coder::load("Roaring", "roaring", "sets", 0)?,
        Coder::load("zstd -3", "zstd_sets", "sets", 3)?,
        Coder::load("zstd -19", "zstd_sets", "sets", 19)?,
    ];
    let grid = Grid::of_files(&coders, lists, run.effort())?;

    report.text(ABOUT);
    let mut table = grid.ratio_table(&["Roaring", "zstd -3", "zstd -19"].map(|peer| ("qic", peer)));
    grid.insert_own_columns(&mut table, "qic");
    table.insert_column("Bound", bounds.iter().map(|bytes| format!("{bytes:.0}")));
    table.insert_column("Values", counts);
    report.table(&table);
    Ok(())
}
