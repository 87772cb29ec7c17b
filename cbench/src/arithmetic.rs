//! Adaptive arithmetic coders on the corpus's byte files.

use crate::Run;
use crate::coder::{Coder, Input};
use crate::grid::Grid;
use crate::report::Report;
use anyhow::Result;

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let files = run.corpus.files("bytes", "")?;
    if files.is_empty() {
        report.skip("arithmetic coders, for want of bytes/* in a corpus");
        return Ok(());
    }
    let coders = [Coder::load("htscodecs", "hts_arith", "adaptive", 0)?];
    let named = files.into_iter().map(|file| (file.name, Input::bytes(file.bytes)));
    let grid = Grid::of_files(&coders, named, run.effort())?;

    report.text("Adaptive coding of bytes at order 0.");
    report.table(&grid.size_table("htscodecs"));
    report.table(&grid.speed_table("MB/s", "htscodecs"));
    Ok(())
}
