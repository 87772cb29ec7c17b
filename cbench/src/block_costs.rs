//! The cost call for blocks: its time beside the peer's encoding, and its sums beside the packets.

use crate::block_works::{BlockWork, LEVELS, QIC, is_short};
use crate::coder::{Coder, Packets};
use crate::grid::Grid;
use crate::library;
use crate::table::{Table, figure, marked, percent_over};
use anyhow::Result;

pub const ABOUT: &str = "\
`qic_encoder_block16_cost` is asked before each block is added. Its time is what that adds to the \
encoding, as a share of the time that AV1's manner takes to encode the block.";

// The settings of c/blocks.h.
const WITH_COSTS: (&str, i32) = ("with costs", 1);
const WITH_SAVINGS: (&str, i32) = ("with savings", 2);

pub fn coders(work: &BlockWork) -> Result<Vec<Coder>> {
    [WITH_COSTS, WITH_SAVINGS].into_iter().map(|(name, setting)| work.qic(name, setting)).collect()
}

pub fn table() -> Table {
    Table::new(["Cost call", "Time", "With `savings`", "Sum beside the packets", "Worst input"])
}

/// The sum of the costs in each packet that counts, in bytes.
fn sums(work: &BlockWork) -> Result<Vec<f64>> {
    let last_costs = unsafe { library::symbol::<*const f64>("blocks16", "last_costs") }?;
    let mut instance = work.qic(WITH_COSTS.0, WITH_COSTS.1)?.open()?;
    let sums = work.inputs.iter().map(|input| {
        instance.prepare(input);
        instance.encode(input, &mut Packets::room_for(input))?;
        Ok(unsafe { *last_costs })
    });
    Ok(sums.collect::<Result<Vec<_>>>()?.split_off(work.uncounted))
}

/// `grid` is from a race with `coders`.
pub fn add_row(table: &mut Table, work: &BlockWork, grid: &Grid) -> Result<()> {
    let total = grid.total();
    let time = |(name, _)| {
        let added = total.of(name).encode_seconds - total.of(QIC).encode_seconds;
        let share = added / total.of(LEVELS).encode_seconds;
        marked(figure(share), share > 1.0)
    };
    let sums = sums(work)?;
    let long = sums.iter().zip(&grid.cases).filter(|(_, case)| !is_short(case));
    let ratios = long.map(|(sum, case)| sum / case.of(QIC).bytes);
    let worst = ratios.max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()));
    let overall = percent_over(sums.iter().sum::<f64>() / total.of(QIC).bytes);
    let worst = worst.map(percent_over).unwrap_or_default();
    table.row(&work.name, [time(WITH_COSTS), time(WITH_SAVINGS), overall, worst]);
    Ok(())
}
