//! The experiment of Tomic's paper, again.

use crate::coder::{Coder, Input, LEVEL_BEST, LEVEL_DEFAULT};
use crate::grid::{Case, Grid, Ratio};
use crate::inputs::{several, vary, with_ones};
use crate::measure::Effort;
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure, percent_over};
use anyhow::Result;

const KBITS: [usize; 4] = [4, 8, 32, 128];

#[derive(Clone, Copy)]
enum Ones {
    Exactly(usize),
    OneIn(usize),
    Vary,
}

/// By how many percent the arithmetic coder's output was larger than QI's, and how many
/// times as long it took.
type Figures = (f64, f64);

/// The paper's table.
#[rustfmt::skip]
const PUBLISHED: [(&str, Ones, [Figures; 4]); 10] = [
    ("8",    Ones::Exactly(8),  [(6.846, 68.3), (6.421, 112.8), (5.447, 199.6), (5.966, 247.5)]),
    ("16",   Ones::Exactly(16), [(4.175, 59.7), (3.830, 78.5), (3.389, 138.1), (3.730, 168.0)]),
    ("32",   Ones::Exactly(32), [(2.297, 49.7), (2.090, 58.9), (2.096, 95.9), (2.220, 117.2)]),
    ("N/64", Ones::OneIn(64),   [(1.370, 40.3), (0.606, 41.0), (0.186, 41.7), (0.073, 42.5)]),
    ("N/32", Ones::OneIn(32),   [(0.897, 30.8), (0.343, 33.7), (0.123, 34.2), (0.049, 34.5)]),
    ("N/16", Ones::OneIn(16),   [(0.505, 21.8), (0.197, 25.3), (0.084, 24.6), (0.040, 24.8)]),
    ("N/8",  Ones::OneIn(8),    [(0.359, 14.4), (0.155, 16.7), (0.069, 16.8), (0.045, 16.8)]),
    ("N/4",  Ones::OneIn(4),    [(0.288, 9.2), (0.138, 10.8), (0.083, 10.6), (0.068, 10.5)]),
    ("N/2",  Ones::OneIn(2),    [(0.509, 6.6), (0.445, 6.6), (0.367, 6.4), (0.332, 6.4)]),
    ("Vary", Ones::Vary,        [(110.899, 21.9), (96.736, 19.6), (71.308, 16.5), (52.580, 14.1)]),
];

const ABOUT: &str = "\
Tomic's \"Quantized Indexing: Beyond Arithmetic Coding\" sets QI against the binary coder of Moffat, \
Neal and Witten on arrays of N bits with a given number of ones, and finds it 6x to 247x faster and \
always smaller. \"MNW\" here is our coder in their manner, not their code: it divides in hardware, \
where the paper's used shifts, and its counts start at 1, which keeps it within a few bits of the \
bound. Sizes are whole bytes. libqic is `qic_encode_bits` at the default level, a packet for each \
array; at N/2 it finds nothing to save and copies the bits. \"Plain QI\" is `qic_rank` on blocks of \
1,024 bits with the counts set aside, which is nearer to what the paper timed.";

/// Arrays are timed in batches, since the shortest take less time than reading the clock.
const BATCH: usize = 20;

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let coders = [
        Coder::load("qic", "qic_bits", "bit_arrays", LEVEL_DEFAULT)?,
        Coder::load("qic best", "qic_bits", "bit_arrays", LEVEL_BEST)?,
        Coder::load("plain", "qic_rank", "blocks", 0)?,
        Coder::load("MNW", "mnw", "bit_arrays", 0)?,
        Coder::load("QM", "qm", "bit_arrays", 0)?,
    ];
    let batches = run.pick(1, 25);
    let effort =
        Effort { min_rounds: run.pick(1, 2), max_rounds: 12, seconds: run.pick(0.005, 0.1) };
    let mut grid = Grid::default();
    for (name, ones, _) in PUBLISHED {
        for kbits in KBITS {
            let inputs = several(batches, |rng| batch(rng, kbits * 1024, ones));
            grid.add(&format!("{name} in {kbits}K"), &coders, &inputs, effort)?;
        }
    }

    report.text(&format!("{ABOUT} Each cell has {} arrays.", batches * BATCH));
    let larger = |case: &Case, peer| percent_over(case.ratio(peer, "qic").size);
    report.text("How much larger the other coder's output is (negative: smaller than libqic's): the paper's \
         figure; MNW; QM.");
    report.table(&table("Larger: paper; MNW; QM", &grid, |case, (size, _)| {
        format!(
            "{}; {}; {}",
            percent_over(1.0 + size / 100.0),
            larger(case, "MNW"),
            larger(case, "QM")
        )
    }));
    let faster = |ratio: Ratio| format!("{:.1} / {:.1}", ratio.encode, ratio.decode);
    report.text(
        "How many times as fast as MNW libqic is, encoding / decoding, after the paper's figure.",
    );
    report.table(&table("Speed: paper; qic / MNW", &grid, |case, (_, speed)| {
        format!("{speed:.1}; {}", faster(case.ratio("qic", "MNW")))
    }));
    report.text("The same for plain QI against MNW, and then for libqic against QM.");
    report.table(&table("Speed: plain / MNW; qic / QM", &grid, |case, _| {
        format!("{}; {}", faster(case.ratio("plain", "MNW")), faster(case.ratio("qic", "QM")))
    }));
    verdict(report, &grid);
    Ok(())
}

fn batch(rng: &mut fastrand::Rng, nbits: usize, ones: Ones) -> Input {
    let arrays = (0..BATCH).flat_map(|_| match ones {
        Ones::Exactly(count) => with_ones(rng, nbits, count),
        Ones::OneIn(share) => with_ones(rng, nbits, nbits / share),
        Ones::Vary => vary(rng, nbits),
    });
    let mut input = Input::bytes(arrays.collect());
    input.packet_length = nbits / 8;
    input
}

fn table(corner: &str, grid: &Grid, cell: impl Fn(&Case, Figures) -> String) -> Table {
    let mut table =
        Table::new([corner.into()].into_iter().chain(KBITS.map(|kbits| format!("N = {kbits}K"))));
    for ((name, _, published), cases) in PUBLISHED.iter().zip(grid.cases.chunks(KBITS.len())) {
        table.row(name, cases.iter().zip(published).map(|(case, &figures)| cell(case, figures)));
    }
    table
}

/// Says in which cells something holds.
fn where_true(grid: &Grid, holds: impl Fn(&Case, f64) -> bool) -> String {
    let (mut rows, mut count) = (Vec::new(), 0);
    for ((name, _, published), cases) in PUBLISHED.iter().zip(grid.cases.chunks(KBITS.len())) {
        let columns = (0..KBITS.len()).filter(|&column| holds(&cases[column], published[column].1));
        let lengths: Vec<_> = columns.map(|column| format!("{}K", KBITS[column])).collect();
        count += lengths.len();
        match lengths.len() {
            0 => {}
            all if all == KBITS.len() => rows.push(name.to_string()),
            _ => rows.push(format!("{name} at {}", lengths.join(", "))),
        }
    }
    match count {
        0 => "no cell".into(),
        all if all == grid.cases.len() => "every cell".into(),
        _ => format!("{count} of {} cells ({})", grid.cases.len(), rows.join("; ")),
    }
}

fn verdict(report: &mut Report, grid: &Grid) {
    report.subsection("Do the claims hold?");
    let mut lines = Vec::new();
    for (subject, coder) in [("libqic", "qic"), ("Plain QI", "plain")] {
        let encode: fn(Ratio) -> f64 = |ratio| ratio.encode;
        for (verb, pick) in [("encodes", encode), ("decodes", |ratio| ratio.decode)] {
            let speed = |case: &Case| pick(case.ratio(coder, "MNW"));
            let least = grid.cases.iter().map(speed).fold(f64::INFINITY, f64::min);
            let most = grid.cases.iter().map(speed).fold(0.0, f64::max);
            lines.push(format!(
                "- {subject} {verb} {}x to {}x as fast as MNW. It is under 6x in {}, and reaches the \
                 paper's figure in {}.",
                figure(least),
                figure(most),
                where_true(grid, |case, _| speed(case) < 6.0),
                where_true(grid, |case, published| speed(case) >= published),
            ));
        }
    }
    for (level, coder) in [("default", "qic"), ("best", "qic best")] {
        for peer in ["MNW", "QM"] {
            let worst = grid.worst(coder, peer).size;
            let smaller = where_true(grid, |case, _| case.ratio(coder, peer).size < 1.0);
            let claim = if worst < 1.0 { "holds" } else { "does not hold" };
            lines.push(format!(
                "- \"Always smaller\" {claim} against {peer} at the {level} level: libqic is smaller in \
                 {smaller}; at worst its size is {}.",
                percent_over(worst)
            ));
        }
    }
    report.finding(&lines.join("\n"));
}
