//! Blocks of coefficients, beside a coder in AV1's manner, Huffman and JPEG 2000.

use super::{cpu, scaling};
use crate::block_costs;
use crate::block_inputs::transform_blocks;
use crate::block_works::{self, BlockWork, HUFFMAN, LEVELS, QIC, is_short};
use crate::coder::Coder;
use crate::corpus::File;
use crate::grid::Grid;
use crate::measure::Effort;
use crate::media::Medium;
use crate::plot::Panel;
use crate::report::Report;
use crate::run::Run;
use crate::shell::Scratch;
use crate::table::{Table, figure, marked};
use crate::{processes, programs};
use anyhow::Result;

const ABOUT: &str = "\
The entropy stage alone, with each block's context known beforehand. **AV1's manner** is a \
coefficient coder of ours on the range coder (`cbench/c/levels.h`): adaptive symbols of four, under \
the levels nearby. Every decoder writes all of a block, and into the same memory each time, as a \
codec does; only the first round keeps the blocks, to check them. A row compares total times. Its \
worst input is a file, or a frame of at least 256 bytes.

- A **trace** holds the coefficients of an AV1 stream. Each frame is a packet, and state is carried. \
AV1's size is what it spent on these blocks, without their transform types. The **frames mostly \
under 100 bytes** are a trace's frames under 256 bytes, coded after its others.
- **JPEG** is the files' own 8x8 blocks, with the DC as a difference, under 16 contexts of plane and \
neighbours.
- **Wavelet bands** are the photographs under five levels of the lossless 5/3 wavelet, in blocks of \
64x64 with the band as context. The 16-bit ones have generated photon noise, and go through the \
calls for `int32_t`.
- **Planes of residuals** are what median prediction leaves of the photographs, in one call each. \
\"Range\" is the test codec of [Values](#values), which also has the gradients as contexts.
- **Noise** (8 random bits) and **99% zeros** are generated blocks of 32x32, and **height 1** of 64x1.";

const ABOUT_OTHERS: &str = "\
**Huffman** is libjpeg-turbo's entropy coder alone, with the standard tables. OpenJPEG (the MQ \
coder) and OpenJPH (HTJ2K) are whole lossless programs, so beside them stands a whole program too: \
the same wavelet on libqic (`cbench/c/wavelet_pgm.c`). Their start-up is left out.";

/// The works that have a row at every CPU level.
fn main_works(run: &Run) -> Result<Vec<BlockWork>> {
    let mut works = block_works::traces(run)?;
    works.push(block_works::short_frames(run)?);
    if let files @ [_, ..] = &run.corpus.jpegs()?[..] {
        works.push(block_works::jpeg(files)?);
    }
    works.push(block_works::wavelet_bands(&run.corpus.photographs()?)?);
    works.push(block_works::residual_planes(run)?);
    Ok(works)
}

/// The cases among which the worst is sought. A few bytes more are a large share of a short frame.
fn long_cases(grid: &Grid) -> Grid {
    Grid { cases: grid.cases.iter().filter(|case| !is_short(case)).cloned().collect() }
}

fn add_row(table: &mut Table, work: &BlockWork, grid: &Grid) {
    let (total, long) = (grid.total(), long_cases(grid));
    let share = |size: f64| marked(format!("{size:.4}"), size >= 1.00005);
    let (size, worst_size) = work.reference.as_ref().map_or_else(Default::default, |(name, _)| {
        let worst = (long.cases.len() > 1).then(|| share(long.worst(QIC, name).size));
        (format!("{} of {name}", share(total.ratio(QIC, name).size)), worst.unwrap_or_default())
    });
    let cells = [
        figure(total.of(QIC).bytes / total.of(QIC).packets),
        total.of(QIC).nanoseconds_cell(),
        size,
        worst_size,
        total.ratio(QIC, LEVELS).to_string(),
        long.worst_cell(QIC, LEVELS),
    ];
    table.row(&work.name, cells);
}

/// The wavelet codec on libqic and then those of JPEG 2000, as programs.
fn race_programs(run: &Run, report: &mut Report, photographs: &[File]) -> Result<Grid> {
    let folder = Scratch::new()?;
    let mut codecs = vec![programs::wavelet_codec(QIC, folder.path())?];
    codecs.extend(programs::installed(programs::jpeg_2000().into(), report));
    let (grid, start_up) = processes::race(&codecs, Medium::Gray, photographs, run)?;
    Ok(processes::without_start_up(&grid, &start_up))
}

fn report_others(report: &mut Report, jpeg: Option<&Grid>, programs: &Grid) {
    let mut table = Table::new(["Work", "Peer", "Beside the peer", "Worst input"]).with_words(2);
    let mut add = |work, grid: &Grid, peer: &str| {
        let ratio = grid.total().ratio(QIC, peer).to_string();
        table.row(work, [peer.into(), ratio, grid.worst_cell(QIC, peer)]);
    };
    let mut draw = |title, unit, grid: &Grid, peers: &[_]| {
        let total = Grid { cases: vec![grid.total()] };
        report.block_panels.push(Panel::new(title, unit, &total, &[QIC], peers).of_decoding());
    };
    if let Some(grid) = jpeg {
        add("JPEG", grid, HUFFMAN);
        let title = "Entropy stage alone: JPEG coefficients";
        draw(title, "decoding, million non-zeros a second", grid, &[LEVELS, HUFFMAN]);
    }
    let peers: Vec<_> = programs.coders().skip(1).collect();
    peers.iter().for_each(|peer| add("Wavelet codec, whole", programs, peer));
    if !peers.is_empty() {
        draw("Whole programs: lossless wavelet codecs", "decoding, Mpixel/s", programs, &peers);
    }
    report.text(ABOUT_OTHERS);
    report.table(&table);
    report.block_chart();
}

/// For `cpu::report_levels`.
pub fn probe(run: &Run) -> Result<()> {
    let effort = Effort { min_rounds: run.effort().min_rounds.min(3), ..run.effort() };
    for work in main_works(run)? {
        let grid = work.race(&[], effort)?;
        let (total, long) = (grid.total(), long_cases(&grid));
        let worst = (long.cases.len() > 1).then(|| long.worst(QIC, LEVELS));
        cpu::print_ratios(
            &work.name,
            LEVELS,
            total.of(QIC).digest,
            total.ratio(QIC, LEVELS),
            worst,
        );
    }
    Ok(())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    report.text(ABOUT);
    let (photographs, jpegs) = (run.corpus.photographs()?, run.corpus.jpegs()?);
    if run.corpus.files("blocks", ".blocks")?.is_empty() {
        report.skip("traces, for want of blocks/*.blocks in a corpus");
    }
    if jpegs.is_empty() {
        report.skip("JPEG, for want of jpeg/*.jpg in a corpus, or of cjpeg");
    }
    let programs = race_programs(run, report, &photographs)?;
    let mut works = main_works(run)?;
    works.push(block_works::deep_wavelet_bands(&photographs)?);
    works.extend(block_works::generated());

    let beside = format!("Beside {LEVELS}");
    let header =
        ["Work", "Bytes a packet", "ns a non-zero", "Size", "Worst", &beside, "Worst input"];
    let (mut table, mut costs, mut jpeg) = (Table::new(header), block_costs::table(), None);
    for work in &works {
        let pricing = if work.is_lossy { block_costs::coders(work)? } else { Vec::new() };
        let grid = work.race(&pricing, run.effort())?;
        add_row(&mut table, work, &grid);
        if work.is_lossy {
            block_costs::add_row(&mut costs, work, &grid)?;
        }
        if grid.coders().any(|name| name == HUFFMAN) {
            jpeg = Some(grid);
        }
    }
    drop(works);
    report.table(&table);
    report.inputs(jpegs.into_iter().chain(photographs).map(|file| file.name));
    report_others(report, jpeg.as_ref(), &programs);

    report.subsection("The cost of a block");
    report.text(block_costs::ABOUT);
    report.table(&costs);
    report.subsection("Blocks at lower CPU levels");
    report.text("As `QIC_CPU` chooses them. Every level wrote the same bytes.");
    cpu::report_levels(run, report, "blocks")?;
    report.subsection("Blocks in longer packets");
    report
        .text("Measured as in [Scaling and threads](#scaling-and-threads). A unit is a non-zero.");
    let work = scaling::Work {
        name: "6,000 generated blocks of 8x8",
        coder: Coder::load(QIC, "blocks16", "qic_blocks", 0)?,
        make: |rng, scale| transform_blocks(rng, &[(8, 8)], scale * 6000, 100.0),
    };
    scaling::report_works(run, report, [work])
}
