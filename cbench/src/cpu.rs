//! The bit arrays again at every CPU level, each in a process of its own.

use crate::Run;
use crate::coder::{Coder, Input, LEVEL_DEFAULT};
use crate::grid::{Grid, Ratio};
use crate::inputs::{DENSITIES, MBIT, bernoulli, several};
use crate::library;
use crate::report::{Report, Table, figure};
use crate::shell::output_of;
use anyhow::{Result, bail, ensure};

const LEVELS: [&str; 5] = ["portable", "neon", "avx2", "avx2-pext", "avx512"];

/// Prints a hash of the packets, libqic's mean speeds, and its mean and worst ratios;
/// or nothing if this CPU lacks the level that QIC_CPU names.
pub fn probe(run: &Run) -> Result<()> {
    if std::env::var("QIC_CPU")? != library::cpu_level()? {
        return Ok(());
    }
    let coders = [
        Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?,
        Coder::load("range", "range", "bit_arrays", 0)?,
    ];
    let mut grid = Grid::default();
    for (name, density) in DENSITIES {
        let inputs = several(run.pick(3, 8), |rng| Input::bytes(bernoulli(rng, MBIT, density)));
        grid.add(name, &coders, &inputs, run.effort())?;
    }
    let digest = grid.cases.iter().fold(0, |digest, case| digest ^ case.of("qic").digest);
    let (encode, decode) = grid.speeds("qic");
    print!("{digest:x} {encode} {decode}");
    for ratio in [grid.ratio("qic", "range"), grid.worst("qic", "range")] {
        print!(" {} {} {}", ratio.size, ratio.encode, ratio.decode);
    }
    println!();
    Ok(())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let mut table = Table::new(["QIC_CPU", "MB/s, enc / dec", "mean / our range", "worst density"]);
    let mut digests = Vec::new();
    for level in LEVELS {
        let mut command = library::probe("cpu")?;
        command.env("QIC_CPU", level).args(run.quick.then_some("--quick"));
        let answer = String::from_utf8(output_of(&mut command)?)?;
        let Some((digest, figures)) = answer.split_once(' ') else { continue };
        let figures: Vec<f64> =
            figures.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let [encode, decode, ref ratios @ ..] = figures[..] else { bail!("bad answer: {answer}") };
        ensure!(ratios.len() == 6, "bad answer: {answer}");
        let [mean, worst] = [0, 3].map(|at| Ratio {
            size: ratios[at],
            encode: ratios[at + 1],
            decode: ratios[at + 2],
        });
        let speeds = format!("{} / {}", figure(encode), figure(decode));
        table.row(level, [speeds, mean.speeds(), worst.speeds()]);
        if level == "portable" {
            report.speed_target("Bit arrays, portable code", "our range", mean, (3.0, 3.0));
        }
        digests.push(digest.to_string());
    }
    ensure!(digests.windows(2).all(|pair| pair[0] == pair[1]), "CPU levels wrote different bytes");
    report.text(
        "The Bernoulli arrays at the default level, with each set of kernels that this CPU can run. \
         All wrote the same bytes. `avx2` is what CPUs with a slow `pext` get.",
    );
    report.table(&table);
    Ok(())
}
