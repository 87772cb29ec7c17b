//! The report's pumps beside the tuned one.

use crate::coder::{Coder, Input, LEVEL_DEFAULT};
use crate::grid::Grid;
use crate::inputs::{DENSITIES, MBIT, bernoulli, several};
use crate::report::Report;
use crate::run::Run;
use anyhow::Result;

const ABOUT: &str = "\
Bernoulli arrays of 2^20 bits through `qic_pump_encode`, with EP4 at three block lengths. `qic` is \
`qic_encode_bits` at the default level.";

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let mut coders = vec![Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?];
    for (name, block_len) in [("EP3", 0), ("EP4, 8", 8), ("EP4, 32", 32), ("EP4, 128", 128)] {
        coders.push(Coder::load(name, "qic_pumps", "pumps", block_len)?);
    }
    let mut grid = Grid::default();
    for (name, density) in DENSITIES.into_iter().step_by(2) {
        let inputs = several(run.pick(1, 4), |rng| Input::bytes(bernoulli(rng, MBIT, density)));
        grid.add(name, &coders, &inputs, run.effort())?;
    }
    report.text(ABOUT);
    report.table(&grid.size_table("qic"));
    report.table(&grid.speed_table("MB/s", "qic"));
    Ok(())
}
