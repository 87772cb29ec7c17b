//! 1 Mbit arrays at every level, beside byte coders and binary coders.

use crate::Run;
use crate::coder::{Coder, Input, LEVEL_BEST, LEVEL_DEFAULT, LEVEL_FAST};
use crate::grid::Grid;
use crate::inputs::{DENSITIES, MBIT, bernoulli, bound_bytes, several, vary};
use crate::plot::Panel;
use crate::rans;
use crate::report::{Report, percent_over};
use anyhow::Result;

const ABOUT: &str = "\
Arrays of 2^20 independent bits, by their density of ones. The bound is log2 C(n, k) + log2(n + 1) \
bits. \"Vary\" is the paper's array of consecutive 32-bit integers around zero, shifted a little each time; its density changes, \
so a coder can beat that bound. rANS, Huff0 and FSE code the packed bytes. Means and the plot leave \
out Vary.";

pub fn is_dense(case: &str) -> bool {
    DENSITIES.iter().any(|&(name, density)| name == case && density >= 1.0 / 64.0)
}

pub fn is_sparse(case: &str) -> bool {
    !is_dense(case) && !is_vary(case)
}

pub fn is_vary(case: &str) -> bool {
    case == "Vary"
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let mut coders = vec![
        Coder::load("qic fast", "qic_bits", "bit_arrays", LEVEL_FAST)?,
        Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?,
        Coder::load("qic best", "qic_bits", "bit_arrays", LEVEL_BEST)?,
    ];
    coders.extend(rans::forms("rANS", 0)?);
    coders.extend([
        Coder::load("Huff0", "zstd_entropy", "huff0", 0)?,
        Coder::load("FSE", "zstd_entropy", "fse", 0)?,
        Coder::load("QM", "qm", "bit_arrays", 0)?,
        Coder::load("our range", "range", "bit_arrays", 0)?,
    ]);
    let count = run.pick(6, 16);
    let (mut grid, mut bounds) = (Grid::default(), Vec::new());
    let mut add = |grid: &mut Grid, name: &str, inputs: Vec<Input>| {
        bounds
            .push(inputs.iter().map(|input| bound_bytes(&input.data)).sum::<f64>() / count as f64);
        grid.add(name, &coders, &inputs, run.effort())
    };
    for (name, density) in DENSITIES {
        add(&mut grid, name, several(count, |rng| Input::bytes(bernoulli(rng, MBIT, density))))?;
    }
    let mut all = grid.clone();
    add(&mut all, "Vary", several(count, |rng| Input::bytes(vary(rng, MBIT))))?;
    let (grid, all) = (grid.with_fastest_forms(), all.with_fastest_forms());

    report.text(&format!("{ABOUT} Each row has {count} arrays."));
    let mut sizes = all.table("Over the bound", |case, outcome| {
        let row = all.cases.iter().position(|other| other.name == case.name);
        percent_over(outcome.bytes / outcome.packets / bounds[row.expect("a case of this grid")])
    });
    let mean_bytes = all.cases.iter().map(|case| case.of("qic").bytes / count as f64);
    sizes.insert_column("qic, bytes", mean_bytes.map(|bytes| format!("{bytes:.1}")));
    sizes.insert_column("Bound, bytes", bounds.iter().map(|bytes| format!("{bytes:.1}")));
    report.table(&sizes);
    let mut speeds = all.table("MB/s, enc / dec", |_, outcome| outcome.speed_cell());
    speeds.row("mean / rANS", grid.coders().map(|coder| grid.ratio(coder, "rANS").speeds()));
    report.table(&speeds);
    let pairs = [("qic", "rANS"), ("qic", "Huff0")];
    for kind in [is_dense, is_sparse, is_vary] {
        report.table(&all.only(kind).ratio_table(&pairs));
    }

    report.speed_target("Bit arrays", "rANS", grid.ratio("qic", "rANS"), (1.6, 1.2));
    report.speed_target("Bit arrays, worst density", "rANS", grid.worst("qic", "rANS"), (0.8, 0.8));
    for (work, coder, percent, bytes) in
        [("Bit arrays", "qic", 0.25, 4.0), ("Bit arrays, best level", "qic best", 0.05, 3.0)]
    {
        let used = grid.cases.iter().zip(&bounds).map(|(case, bound)| {
            (case.of(coder).bytes / count as f64 - bound) / (bound * percent / 100.0 + bytes)
        });
        let most = used.fold(f64::MIN, f64::max);
        let target = format!("size within {percent}% + {bytes} bytes of the bound");
        report.target(work, &target, &format!("at most {:.0}% of that", most * 100.0), most <= 1.0);
    }
    report.compare("Bit arrays", &all, "qic", &["rANS", "Huff0", "FSE", "QM", "our range"]);
    report.panels.push(Panel::new("1 Mbit arrays", "MB/s", &grid, "rANS", grid.coders()));
    Ok(())
}
