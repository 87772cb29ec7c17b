//! The main results again at every CPU level, each in a process of its own.

use super::{bits, bytes};
use crate::grid::{Grid, Ratio};
use crate::library;
use crate::report::Report;
use crate::run::Run;
use crate::shell::output_of;
use crate::table::Table;
use crate::works::{self, ADAPTIVE, COUNTED, RANGE};
use anyhow::{Result, bail, ensure};
use std::collections::HashMap;

const ABOUT: &str = "\
Speeds with each lower set of kernels that this CPU can run, as `QIC_CPU` chooses them. Every level \
wrote the same bytes. rANS is held to the same instructions: AVX2 at most, or no vectors beside \
`portable`. The other peers stay as they are. `avx2` is what CPUs with a slow `pext` get.";

const LEVELS: [&str; 5] = ["avx512", "avx2-pext", "avx2", "neon", "portable"];

/// Whether this CPU has the level that QIC_CPU names.
pub fn has_wanted_level() -> Result<bool> {
    Ok(std::env::var("QIC_CPU")? == library::cpu_level()?)
}

/// One line of a probe's answer. `digest` is a hash of the packets.
pub fn print_ratios(work: &str, peer: &str, digest: u64, overall: Ratio, worst: Option<Ratio>) {
    let worst = worst.map(Ratio::marked_speeds).unwrap_or_default();
    println!("{work}\t{peer}\t{digest:x}\t{}\t{worst}", overall.marked_speeds());
}

fn print_row(work: &str, grid: &Grid, ours: &str, peer: &str) {
    let digest = grid.total().of(ours).digest;
    print_ratios(work, peer, digest, grid.ratio(ours, peer), Some(grid.worst(ours, peer)));
}

pub fn probe(run: &Run) -> Result<()> {
    let models = [("adaptive", "values", ADAPTIVE), ("counted", "values", COUNTED)];
    let grid = works::photographs(run)?.race(&models, run.effort())?;
    for (model, ..) in models {
        print_row(&format!("Photographs as values, {model}"), &grid, model, RANGE);
    }
    if let files @ [_, ..] = &bytes::whole_files(run)?[..] {
        let inputs = bytes::at_every_length(files);
        let grid = Grid::of_files(&bytes::order_0_coders()?, inputs, run.effort())?;
        print_row("Bytes", &grid, "qic", "rANS");
        print_row("Bytes", &grid, "qic", "Huff0");
        let grid = Grid::of_files(&bytes::order_1_coders()?, files.to_vec(), run.effort())?;
        print_row("Bytes, order 1", &grid, "qic o1", "rANS o1");
    }
    let grid = bits::measure(run, &[])?;
    for (kind, cases) in bits::KINDS {
        let part = grid.only(|case| cases.contains(&case));
        print_row(&format!("Bit arrays, {kind}"), &part, "qic", "rANS");
    }
    Ok(())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    report.text(ABOUT);
    report_levels(run, report, "cpu")
}

/// Runs a probe at every level, and checks that all write the same bytes.
pub fn report_levels(run: &Run, report: &mut Report, probe: &str) -> Result<()> {
    let mut table =
        Table::new(["Level", "Work", "Peer", "Beside the peer", "Worst input"]).with_words(3);
    let (own_level, mut digests) = (library::cpu_level()?, HashMap::new());
    for level in LEVELS {
        let mut command = library::probe(probe)?;
        command.env("QIC_CPU", level).args(run.corpus.folder());
        // The other sections have this level's speeds, so only its bytes count here.
        let is_shown = level != own_level;
        command.args((run.once || !is_shown).then_some("--once"));
        command.args(run.quick.then_some("--quick"));
        for line in String::from_utf8(output_of(&mut command)?)?.lines() {
            let [work, peer, digest, mean, worst] = line.split('\t').collect::<Vec<_>>()[..] else {
                bail!("bad answer: {line}")
            };
            let first = digests.entry(work.to_string()).or_insert(digest.to_string());
            ensure!(first == digest, "{work}: CPU levels wrote different bytes");
            if is_shown {
                table.row(level, [work, peer, mean, worst].map(String::from));
            }
        }
    }
    report.table(&table);
    Ok(())
}
