//! Measures libqic through its C ABI, beside other coders.

mod block_costs;
mod block_inputs;
mod block_works;
mod coder;
mod corpus;
mod estimates;
mod first_decode;
mod grid;
mod htscodecs;
mod inputs;
mod library;
mod machine;
mod measure;
mod media;
mod page;
mod plot;
mod processes;
mod programs;
mod rans;
mod report;
mod run;
mod sections;
mod shell;
mod table;
mod works;

use anyhow::{Result, bail, ensure};
use corpus::Corpus;
use lexopt::prelude::*;
use report::Report;
use run::Run;
use sections::SECTIONS;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

const USAGE: &str = "\
usage: cbench [CORPUS] [--only SECTION,...] [--quick] [--once] [--page FILE.md]

  CORPUS      a folder with any of blocks/*.blocks (traces; see cbench/src/block_inputs.rs),
              bilevel/*.pbm, gray/*.pgm, jpeg/*.jpg, video/*.y4m (8-bit 4:2:0), audio/*.wav
              (16-bit), bytes/* and sets/*.txt (rising numbers, parted by commas or white space)
  --only      run these sections only
  --quick     fewer inputs and rounds: seconds, not minutes
  --once      one round: for sizes and round trips, not for speeds
  --page      write the results as Markdown, with study/FILE.md and two SVG charts beside it

QIC_LIBRARY names a libqic.so to measure in place of the one that `make` builds.
QIC_CPU holds libqic and rANS to a lower CPU level, such as avx2-pext.

sections:";

fn print_usage() {
    println!("{USAGE}");
    for section in &SECTIONS {
        println!("  {:<12}{}", section.name, section.title);
    }
}

fn try_main() -> Result<()> {
    let mut sections: Vec<_> = SECTIONS.iter().collect();
    let (mut folder, mut page, mut probe_name, mut quick) = (None, None, None, false);
    let mut once = false;
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("only") => sections = sections::named(&parser.value()?.string()?)?,
            Long("quick") => quick = true,
            Long("once") => once = true,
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
    let run = Run { corpus: Corpus::new(folder)?, quick, once };
    if let Some(name) = probe_name {
        return sections::probe(&name, &run);
    }
    if let Some(path) = &page {
        page::check_destination(path)?;
    }
    library::qic()?;
    println!("{}; CPU level {}", machine::processor(), library::cpu_level()?);

    let mut report = Report::default();
    let mut failed = Vec::new();
    for section in sections {
        let start = Instant::now();
        report.section(section.page, section.title);
        if let Err(error) = (section.run)(&run, &mut report) {
            eprintln!("cbench: {}: {error:#}", section.name);
            failed.push(section.name);
        }
        println!("({} took {:.0} s)", section.name, start.elapsed().as_secs_f64());
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    page.map_or(Ok(()), |path| page::write(&path, &run, &report))
}

fn main() -> ExitCode {
    // Rust ignores this signal, so that `cbench | head` would end in a panic.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    try_main().map_or_else(
        |error| {
            eprintln!("cbench: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
