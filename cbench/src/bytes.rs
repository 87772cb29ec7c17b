//! The corpus's byte files, beside static byte coders.

use crate::Run;
use crate::coder::{Coder, Input, LEVEL_DEFAULT, LEVEL_FAST};
use crate::grid::Grid;
use crate::plot::Panel;
use crate::report::Report;
use anyhow::Result;

const ABOUT: &str = "\
Each file is one packet of `qic_encode_symbols8` (order 0), or of `qic_encode_markov8` (o1, o2). A \
round codes all the files in turn. Huff0 takes blocks of 128 KB, each with its own table, which helps \
it where a file's statistics drift.";

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let files = run.corpus.files("bytes", "")?;
    if files.is_empty() {
        report.skip("bytes, for want of bytes/* in a corpus");
        return Ok(());
    }
    let coders = [
        Coder::load("qic fast", "qic_bytes", "symbols", LEVEL_FAST)?,
        Coder::load("qic", "qic_bytes", "symbols", LEVEL_DEFAULT)?,
        Coder::load("rANS", "rans", "rans", 0)?,
        Coder::load("Huff0", "zstd_entropy", "huff0", 0)?,
        Coder::load("FSE", "zstd_entropy", "fse", 0)?,
        Coder::load("qic o1", "qic_bytes", "markov", 1)?,
        Coder::load("rANS o1", "rans", "rans", 1)?,
        Coder::load("qic o2", "qic_bytes", "markov", 2)?,
    ];
    let named = files.into_iter().map(|file| (file.name, Input::bytes(file.bytes)));
    let grid = Grid::of_files(&coders, named, run.effort())?;

    report.text(ABOUT);
    let mut sizes = grid.size_table("rANS");
    sizes.insert_column("File", grid.cases.iter().map(|case| case.of("qic").units.to_string()));
    report.table(&sizes);
    report.table(&grid.speed_table("MB/s", "rANS"));

    report.speed_target("Bytes, order 0", "rANS", grid.ratio("qic", "rANS"), (1.0, 0.8));
    for (work, ours, peer) in
        [("Bytes, order 0", "qic", "rANS"), ("Bytes, order 1", "qic o1", "rANS o1")]
    {
        let worst = grid.worst(ours, peer).size;
        let target = format!("no file larger than with {peer}");
        report.target(work, &target, &format!("worst file {worst:.4}"), worst <= 1.0);
    }
    report.speed_target("Bytes, fast level", "Huff0", grid.ratio("qic fast", "Huff0"), (0.8, 1.0));
    report.size_target("Bytes, fast level", &grid, "qic fast", "Huff0", 1.0);
    report.compare("Bytes, order 0", &grid, "qic", &["rANS", "Huff0", "FSE"]);
    report.compare("Bytes, fast level", &grid, "qic fast", &["Huff0"]);
    report.compare("Bytes, order 1", &grid, "qic o1", &["rANS o1"]);
    report.panels.push(Panel::new(
        "Byte files, order 0",
        "MB/s",
        &grid,
        "rANS",
        grid.coders().take(5),
    ));
    Ok(())
}
