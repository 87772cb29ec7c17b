//! 1 Mbit arrays at every level, beside byte coders and binary coders.

use crate::coder::{Coder, Input, LEVEL_BEST, LEVEL_DEFAULT, LEVEL_FAST};
use crate::grid::Grid;
use crate::inputs::{DENSITIES, MBIT, bernoulli, bound_bytes, several, vary};
use crate::plot::Panel;
use crate::rans;
use crate::report::Report;
use crate::run::Run;
use crate::table::percent_over;
use anyhow::Result;

const ABOUT: &str = "\
Arrays of 2^20 independent bits, by their density of ones. The bound is log2 C(n, k) + log2(n + 1) \
bits. \"Vary\" is the paper's array of consecutive 32-bit integers around zero, shifted a little each \
time; its density changes, so a coder can beat that bound. rANS, Huff0 and FSE code the packed bytes.";

/// Kinds of array that differ too much for one mean.
pub const KINDS: [(&str, &[&str]); 3] = [
    ("0.4 to 1/64", &["0.4", "1/4", "1/8", "1/16", "1/64"]),
    ("1/256 to 1/4096", &["1/256", "1/1024", "1/4096"]),
    ("Vary", &["Vary"]),
];

fn arrays(run: &Run) -> impl Iterator<Item = (&'static str, Vec<Input>)> {
    let count = run.pick(4, 8);
    let steady = DENSITIES.into_iter().map(move |(name, density)| {
        (name, several(count, |rng| Input::bytes(bernoulli(rng, MBIT, density))))
    });
    steady.chain([("Vary", several(count, |rng| Input::bytes(vary(rng, MBIT))))])
}

/// libqic's default level, rANS and `others`, on every kind of array.
pub fn measure(run: &Run, others: &[Coder]) -> Result<Grid> {
    let qic = Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?;
    let coders = [&[qic][..], others, &rans::forms("rANS", 0)?].concat();
    let mut grid = Grid::default();
    arrays(run).try_for_each(|(name, inputs)| grid.add(name, &coders, &inputs, run.effort()))?;
    Ok(grid)
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let others = [
        Coder::load("qic fast", "qic_bits", "bit_arrays", LEVEL_FAST)?,
        Coder::load("qic best", "qic_bits", "bit_arrays", LEVEL_BEST)?,
        Coder::load("Huff0", "zstd_entropy", "huff0", 0)?,
        Coder::load("FSE", "zstd_entropy", "fse", 0)?,
        Coder::load("QM", "qm", "bit_arrays", 0)?,
        Coder::load("range", "range", "with_if", 0)?,
        Coder::load("range", "range", "branchless", 0)?,
    ];
    let grid = measure(run, &others)?;
    let bound_of = |(name, inputs): (_, Vec<Input>)| {
        let total: f64 = inputs.iter().map(|input| bound_bytes(&input.data)).sum();
        (name, total / inputs.len() as f64)
    };
    let bounds: Vec<_> = arrays(run).map(bound_of).collect();

    report.text(&format!("{ABOUT} Each row has {} arrays.", grid.cases[0].of("qic").packets));
    let mut sizes = grid.table("Over the bound", |case, outcome| {
        let row = bounds.iter().find(|(name, _)| *name == case.name).expect("a case of this grid");
        percent_over(outcome.bytes / outcome.packets / row.1)
    });
    sizes.insert_column("Bound, bytes", bounds.iter().map(|(_, bytes)| format!("{bytes:.1}")));
    report.table(&sizes);
    report.table(&grid.table("MB/s, enc / dec", |_, outcome| outcome.speed_cell()));
    let pairs = [("qic", "rANS"), ("qic", "Huff0"), ("qic", "range")];
    let mut ratios = grid.ratio_rows(&pairs);
    for (kind, cases) in KINDS.into_iter().filter(|(_, cases)| cases.len() > 1) {
        let part = grid.only(|case| cases.contains(&case));
        ratios.row(
            &format!("mean, {kind}"),
            pairs.map(|(ours, peer)| part.ratio(ours, peer).to_string()),
        );
    }
    report.table(&ratios);

    let (kind, cases) = KINDS[0];
    report.panels.push(Panel::new(
        &format!("Bit arrays of density {kind}"),
        "MB/s",
        &grid.only(|case| cases.contains(&case)),
        &["qic", "qic fast", "qic best"],
        &["rANS", "Huff0", "FSE", "QM", "range"],
    ));
    Ok(())
}
