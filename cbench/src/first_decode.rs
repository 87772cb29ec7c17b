//! A process's first decoding of a packet of values, beside later ones.

use crate::coder::{Coder, Input, Packets};
use crate::library;
use crate::machine::page_faults;
use crate::measure::{figures_of, lower_quartile, timed};
use crate::report::Report;
use crate::run::Run;
use crate::shell::Scratch;
use crate::table::{Table, figure};
use crate::works::{ADAPTIVE, COUNTED, series};
use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use std::env;
use std::fs;
use std::path::Path;

const ABOUT: &str = "\
A packet of 50,000 generated values (about 30 KB) that another process wrote. The first decoding \
includes making the handles; the warm one uses them again.";

/// These tell the fresh process its model and its packet's file.
const MODEL: &str = "CBENCH_MODEL";
const PACKET: &str = "CBENCH_PACKET";

fn work(model: i32) -> Result<(Coder, Input)> {
    Ok((Coder::load("qic", "series", "values", model)?, series(&mut Rng::with_seed(1), 50_000)))
}

/// Prints the seconds of the first decoding and of a warm one, and the first one's page faults.
pub fn probe() -> Result<()> {
    let (coder, input) = work(env::var(MODEL)?.parse()?)?;
    let packets = Packets::of_one(fs::read(env::var_os(PACKET).context("no packet is named")?)?);
    let mut output = vec![1; input.data.len()];
    let mut opened = None;
    let before = page_faults();
    let first = timed(|| opened.insert(coder.open()?).decode(&input, &packets, &mut output))?;
    let faults = page_faults() - before;
    ensure!(output == input.data, "the packet decoded to other data");
    let mut instance = opened.context("there is no decoder")?;
    let warm = (0..5).map(|_| timed(|| instance.decode(&input, &packets, &mut output)));
    println!("{first}\n{}\n{faults}", lower_quartile(&warm.collect::<Result<Vec<_>>>()?));
    Ok(())
}

fn write_packet(model: i32, path: &Path) -> Result<()> {
    let (coder, input) = work(model)?;
    let mut packets = Packets::room_for(&input);
    coder.open()?.encode(&input, &mut packets)?;
    Ok(fs::write(path, packets.iter().next().context("there is no packet")?)?)
}

pub fn report(run: &Run, report: &mut Report) -> Result<()> {
    let folder = Scratch::new()?;
    let path = folder.path().join("packet");
    let header = ["A process's first decoding", "ms", "Warm, ms", "First / warm", "Page faults"];
    let mut table = Table::new(header);
    for (name, model) in [("adaptive", ADAPTIVE), ("counted", COUNTED)] {
        write_packet(model, &path)?;
        let mut command = library::probe("first-decode")?;
        command.env(MODEL, model.to_string()).env(PACKET, &path);
        let [first, warm, faults] = figures_of(&mut command, run.pick(3, 25))?;
        let cells = [first * 1e3, warm * 1e3, first / warm].map(figure);
        table.row(name, cells.into_iter().chain([faults.to_string()]));
    }
    report.text(ABOUT);
    report.table(&table);
    Ok(())
}
