//! Measures libqic through its C ABI, beside other coders.

// The harness.
mod coder;
mod corpus;
mod grid;
mod htscodecs;
mod inputs;
mod library;
mod machine;
mod measure;
mod media;
mod page;
mod plot;
mod rans;
mod report;
mod shell;
mod traces;

// The sections.
mod arithmetic;
mod bins;
mod bits;
mod bytes;
mod codecs;
mod cpu;
mod packets;
mod paper;
mod pumps;
mod scaling;
mod sets;
mod setup;

use anyhow::{Result, bail, ensure};
use corpus::Corpus;
use lexopt::prelude::*;
use measure::Effort;
use report::Report;
use std::path::PathBuf;
use std::process::ExitCode;

/// What a section needs to know of this run.
pub struct Run {
    pub corpus: Corpus,
    pub quick: bool,
}

impl Run {
    pub fn pick<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }

    pub fn effort(&self) -> Effort {
        self.pick(Effort::QUICK, Effort::FULL)
    }
}

struct Section {
    name: &'static str,
    title: &'static str,
    run: fn(&Run, &mut Report) -> Result<()>,
}

const SECTIONS: [Section; 12] = [
    Section { name: "bits", title: "Bit arrays", run: bits::run },
    Section { name: "cpu", title: "CPU levels", run: cpu::run },
    Section { name: "bins", title: "Context-coded bins", run: bins::run },
    Section { name: "packets", title: "Short packets and size estimates", run: packets::run },
    Section { name: "bytes", title: "Bytes", run: bytes::run },
    Section { name: "sets", title: "Sorted sets", run: sets::run },
    Section { name: "codecs", title: "Example codecs", run: codecs::run },
    Section { name: "setup", title: "Set-up", run: setup::run },
    Section { name: "scaling", title: "Scaling and threads", run: scaling::run },
    Section { name: "pumps", title: "The pump family", run: pumps::run },
    Section { name: "arithmetic", title: "Arithmetic coders", run: arithmetic::run },
    Section { name: "paper", title: "The paper's experiment", run: paper::run },
];

const USAGE: &str = "\
usage: cbench [CORPUS] [--only SECTION,...] [--quick] [--page FILE.md]

  CORPUS      a folder with any of bilevel/*.pbm, gray/*.pgm, video/*.y4m, audio/*.wav,
              bytes/* and sets/*.txt (rising numbers, parted by commas or white space)
  --only      run these sections only
  --quick     fewer inputs and rounds: seconds, not minutes
  --page      write the results as Markdown, and speed-size.svg beside it

QIC_LIBRARY names a libqic.so to measure in place of the one that `make` builds.

sections:";

fn print_usage() {
    println!("{USAGE}");
    for section in &SECTIONS {
        println!("  {:<12}{}", section.name, section.title);
    }
}

fn sections_named(list: &str) -> Result<Vec<&'static Section>> {
    list.split(',')
        .map(|name| match SECTIONS.iter().find(|section| section.name == name) {
            Some(section) => Ok(section),
            None => bail!("there is no section '{name}'; --help lists them"),
        })
        .collect()
}

/// What sections run in a fresh process of this program.
fn probe(name: &str, run: &Run) -> Result<()> {
    match name {
        "cpu" => cpu::probe(run),
        "setup" => setup::probe(),
        _ => bail!("there is no probe '{name}'"),
    }
}

fn try_main() -> Result<()> {
    let mut sections: Vec<_> = SECTIONS.iter().collect();
    let (mut folder, mut page, mut probe_name, mut quick) = (None, None, None, false);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("only") => sections = sections_named(&parser.value()?.string()?)?,
            Long("quick") => quick = true,
            Long("page") => page = Some(PathBuf::from(parser.value()?)),
            Long("probe") => probe_name = Some(parser.value()?.string()?),
            Long("help") | Short('h') => {
                print_usage();
                return Ok(());
            }
            Value(path) if folder.is_none() => folder = Some(PathBuf::from(path)),
            _ => bail!("{}; see --help", argument.unexpected()),
        }
    }
    let run = Run { corpus: Corpus::new(folder)?, quick };
    if let Some(name) = probe_name {
        return probe(&name, &run);
    }
    if let Some(path) = &page {
        page::check_destination(path)?;
    }
    library::qic()?;
    println!("{}; CPU level {}", machine::processor(), library::cpu_level()?);

    let mut report = Report::default();
    let mut failed = Vec::new();
    for section in sections {
        report.section(section.title);
        if let Err(error) = (section.run)(&run, &mut report) {
            eprintln!("cbench: {}: {error:#}", section.name);
            failed.push(section.name);
        }
    }
    if let Some(targets) = report.target_table() {
        print!("\n== Targets\n{}", targets.plain());
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    page.map_or(Ok(()), |path| page::write(&path, &run, &report))
}

fn main() -> ExitCode {
    try_main().map_or_else(
        |error| {
            eprintln!("cbench: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
