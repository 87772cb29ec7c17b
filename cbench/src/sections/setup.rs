//! What the first handles and packets of a process cost.

use crate::coder::{Coder, Input, LEVEL_DEFAULT, Packets};
use crate::first_decode;
use crate::inputs::bernoulli;
use crate::library;
use crate::machine::{heap_bytes, resident_bytes};
use crate::measure::figures_of;
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure};
use anyhow::{Result, ensure};
use fastrand::Rng;
use std::time::Instant;

const STEPS: [&str; 2] =
    ["The first encoder and decoder", "The same, and a first packet of 4 Kbit"];

/// Prints milliseconds, and the growth of the heap and of resident memory in KB, after each step.
pub fn probe() -> Result<()> {
    let coder = Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?;
    let input = Input::bytes(bernoulli(&mut Rng::with_seed(1), 4096, 1.0 / 16.0));
    let (mut packets, mut output) = (Packets::room_for(&input), vec![0; input.data.len()]);
    let (resident, heap) = (resident_bytes()?, heap_bytes()?);
    let figures = |seconds: f64| -> Result<[f64; 3]> {
        Ok([seconds * 1e3, (heap_bytes()? - heap) / 1e3, (resident_bytes()? - resident) / 1e3])
    };

    let start = Instant::now();
    let mut instance = coder.open()?;
    let opening = start.elapsed();
    let opened = figures(opening.as_secs_f64())?;
    let start = Instant::now();
    instance.encode(&input, &mut packets)?;
    let encoded = figures((opening + start.elapsed()).as_secs_f64())?;

    instance.decode(&input, &packets, &mut output)?;
    ensure!(output == input.data, "the first packet decoded to other data");
    opened.iter().chain(&encoded).for_each(|value| println!("{value}"));
    Ok(())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let figures: [f64; 6] = figures_of(&mut library::probe("setup")?, run.pick(5, 25))?;
    let mut table = Table::new(["In a fresh process", "ms", "Heap, KB", "Resident, KB"]);
    for (step, figures) in STEPS.iter().zip(figures.chunks(3)) {
        table.row(step, figures.iter().copied().map(figure));
    }
    report.text(
        "Time on the clock, and growth of memory, once the library is loaded. The second row \
         catches tables that are built on first use.",
    );
    report.table(&table);
    first_decode::report(run, report)
}
