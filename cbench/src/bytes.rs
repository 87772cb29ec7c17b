//! The corpus's byte files, beside static byte coders.

use crate::Run;
use crate::coder::{Coder, Input, LEVEL_DEFAULT, LEVEL_FAST};
use crate::grid::Grid;
use crate::plot::Panel;
use crate::rans;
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
    let mut coders = vec![
        Coder::load("qic fast", "qic_bytes", "symbols", LEVEL_FAST)?,
        Coder::load("qic", "qic_bytes", "symbols", LEVEL_DEFAULT)?,
    ];
    coders.extend(rans::forms("rANS", 0)?);
    coders.push(Coder::load("Huff0", "zstd_entropy", "huff0", 0)?);
    let mut parts = Vec::new();
    for kilobytes in [4, 32] {
        parts.extend(files.iter().map(|file| {
            let mut input = Input::bytes(file.bytes[..file.bytes.len().min(1 << 17)].into());
            input.packet_length = kilobytes << 10;
            (format!("{}, {kilobytes} KB", file.name), input)
        }));
    }
    let mut all = Grid::of_files(&coders, parts, run.effort())?.with_fastest_forms();
    coders.push(Coder::load("FSE", "zstd_entropy", "fse", 0)?);
    coders.push(Coder::load("qic o1", "qic_bytes", "markov", 1)?);
    coders.extend(rans::forms("rANS o1", 1)?);
    coders.push(Coder::load("qic o2", "qic_bytes", "markov", 2)?);
    let named = files.into_iter().map(|file| (file.name, Input::bytes(file.bytes)));
    let grid = Grid::of_files(&coders, named, run.effort())?.with_fastest_forms();
    all.cases.extend(grid.cases.clone());

    report.text(ABOUT);
    let mut sizes = grid.size_table("rANS");
    sizes.insert_column("File", grid.cases.iter().map(|case| case.of("qic").units.to_string()));
    report.table(&sizes);
    report.table(&grid.speed_table("MB/s", "rANS"));
    report.table(&all.ratio_table(&[("qic", "rANS"), ("qic", "Huff0"), ("qic fast", "Huff0")]));
    report.table(&grid.ratio_table(&[("qic o1", "rANS o1")]));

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
