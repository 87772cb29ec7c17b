//! The arithmetic coders on the corpus's byte files.

use super::bytes::whole_files;
use crate::coder::{Coder, Input};
use crate::grid::Grid;
use crate::report::Report;
use crate::run::Run;
use crate::table::Table;
use anyhow::{Result, ensure};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const ABOUT_RULES: &str = "\
Adaptive coding of bytes at order 0, beside htscodecs' adaptive arithmetic coder. Mixing, \
precise, proportional and window are the rules of libqic's division-free coder, at the default rate. The \
library does not offer periodic halving, a growing increment or deferred summation: those run in a \
plain C range coder of ours that divides, on the same nibbles and with about the same memory of 256 \
symbols. So their sizes compare the rules, and their speeds the coders too.";

const ABOUT_ZAKHAROV: &str = "\
Zakharov's multiplication-free code, corrected. \"Fixed\" includes 1,024 bytes of counts.";

const ABOUT_CORRECTION: &str = "\
What the correction costs with fixed counts, which are left out here. The published rule does not \
always decode, so its size is the sum of its shifts.";

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let named = whole_files(run)?;
    if named.is_empty() {
        report.skip("arithmetic coders, for want of bytes/* in a corpus");
        return Ok(());
    }
    let peer = Coder::load("htscodecs", "hts_arith", "adaptive", 0)?;
    let rules = [
        Coder::load("mixing", "qic_arith", "division_free", 0)?,
        Coder::load("precise", "qic_arith", "division_free", 3)?,
        Coder::load("proportional", "qic_arith", "division_free", 1)?,
        Coder::load("window", "qic_arith", "division_free", 2)?,
        Coder::load("halving", "count_rules", "nibbles", 0)?,
        Coder::load("growing", "count_rules", "nibbles", 1)?,
        Coder::load("deferred", "count_rules", "nibbles", 2)?,
        peer,
    ];
    let grid = Grid::of_files(&rules, named.clone(), run.effort())?;
    report.text(ABOUT_RULES);
    report.table(&grid.size_table("htscodecs"));
    report.table(&grid.speed_table("MB/s", "htscodecs"));

    let zakharov = [
        Coder::load("fixed", "qic_arith", "zakharov", 1)?,
        Coder::load("adaptive", "qic_arith", "zakharov", 0)?,
        peer,
    ];
    let grid = Grid::of_files(&zakharov, named.clone(), run.effort())?;
    report.subsection("Zakharov's code");
    report.text(ABOUT_ZAKHAROV);
    report.table(&grid.size_table("htscodecs"));
    report.table(&grid.speed_table("MB/s", "htscodecs"));
    report.text(ABOUT_CORRECTION);
    report.table(&correction_table(&named, &grid)?);
    Ok(())
}

fn correction_table(files: &[(String, Input)], grid: &Grid) -> Result<Table> {
    let mut table = Table::new(["Bytes", "entropy", "Huffman", "published", "corrected"]);
    for ((name, input), case) in files.iter().zip(&grid.cases) {
        let mut counts = [0; 256];
        input.data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let (published, corrected) = zakharov_bits(&counts, &input.data);
        let measured = case.of("fixed").bytes - 1024.0 * case.of("fixed").packets;
        ensure!(corrected.div_ceil(8) as f64 == measured, "{name}: shifts and code differ in size");
        let bits = [entropy_bits(&counts), huffman_bits(&counts), published, corrected];
        table.row(name, bits.map(|bits| bits.div_ceil(8).to_string()));
    }
    Ok(table)
}

/// The length of the code under the published shift rule and under the corrected one. The
/// alphabet ends at the last symbol that occurs, which favours the published rule.
fn zakharov_bits(counts: &[u64], text: &[u8]) -> (u64, u64) {
    let Some((_, followed)) = text.split_last() else { return (0, 0) };
    let mut counts = counts.to_vec();
    while counts.iter().sum::<u64>() > 1 << 16 {
        counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
    }
    let total: u64 = counts.iter().sum();
    let last_start = total - counts.iter().rfind(|&&count| count > 0).unwrap_or(&0);
    let length = |goal: u64| {
        let shift = |count| u64::from(goal.div_ceil(count).next_power_of_two().ilog2());
        shift(1) + followed.iter().map(|&symbol| shift(counts[usize::from(symbol)])).sum::<u64>()
    };
    (length(last_start + 1), length(total))
}

fn entropy_bits(counts: &[u64]) -> u64 {
    let total = counts.iter().sum::<u64>() as f64;
    let present = counts.iter().filter(|&&count| count > 0).map(|&count| count as f64);
    present.map(|count| count * (total / count).log2()).sum::<f64>().ceil() as u64
}

/// Each merge puts one more bit on every symbol below it.
fn huffman_bits(counts: &[u64]) -> u64 {
    let mut weights: BinaryHeap<_> =
        counts.iter().filter(|&&count| count > 0).map(|&count| Reverse(count)).collect();
    let mut bits = 0;
    while let (Some(Reverse(first)), Some(Reverse(second))) = (weights.pop(), weights.pop()) {
        bits += first + second;
        weights.push(Reverse(first + second));
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::{Effort, race};

    #[test]
    fn lengths_are_those_of_zakharovs_example() {
        let counts = [4, 2, 1, 2];
        assert_eq!(zakharov_bits(&counts, &[0, 1, 1, 0, 3, 0, 2, 0, 3]), (16, 25));
        assert_eq!((entropy_bits(&counts), huffman_bits(&counts)), (17, 17));
    }

    #[test]
    fn every_rule_round_trips_near_the_entropy() {
        let mut rng = fastrand::Rng::with_seed(1);
        // Eight bits, each set with probability 1/4, hold 6.49 bits.
        let inputs = [Input::bytes((0..40_000).map(|_| rng.u8(..) & rng.u8(..)).collect())];
        for (driver, symbol) in [("qic_arith", "division_free"), ("count_rules", "nibbles")] {
            let coders = [0, 1, 2].map(|rule| Coder::load(driver, driver, symbol, rule).unwrap());
            for outcome in race(&coders, &inputs, Effort::QUICK).unwrap() {
                let bits = 8.0 * outcome.bytes / outcome.units;
                assert!((6.45..6.65).contains(&bits), "{driver}: {bits}");
            }
        }
    }
}
