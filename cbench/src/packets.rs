//! The same bins in short packets, and the encoder's estimate of a packet's size.

use crate::Run;
use crate::bins::{ADAPTIVE, ADAPTIVE_CARRIED, COUNTED};
use crate::coder::{Coder, Input};
use crate::corpus::{NO_FAX_PAGES, NO_PHOTOGRAPHS};
use crate::grid::Grid;
use crate::library;
use crate::measure::{Effort, Outcome, race};
use crate::report::{Report, Table, figure, percent_over};
use crate::traces::{self, Trace};
use anyhow::{Result, ensure};
use std::slice;

const ABOUT: &str = "\
The photographs' bins, cut into packets of equally many bins that come to about the size given. \
All coders get the same cuts. \"Carried\" keeps the adaptive state from packet to packet, as QM and \
our range coder do here; \"adaptive\" and \"counted\" start each packet afresh. The packets' lengths \
are not counted.";

const PACKET_BYTES: [usize; 5] = [100, 300, 1000, 3000, 10_000];

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let (photographs, pages) = (traces::photographs(run)?, traces::fax_pages(run)?);
    match photographs.is_empty() {
        true => report.skip(NO_PHOTOGRAPHS),
        false => cut_into_packets(run, report, &photographs)?,
    }
    if pages.is_empty() {
        report.skip(NO_FAX_PAGES);
    }
    estimates(run, report, [("Photographs", &photographs), ("Fax pages", &pages)])
}

fn whole_size(coder: Coder, input: &Input) -> Result<f64> {
    let once = Effort { min_rounds: 1, max_rounds: 1, seconds: 0.0 };
    Ok(race(&[coder], slice::from_ref(input), once)?[0].bytes)
}

fn cut_into_packets(run: &Run, report: &mut Report, traces: &[Trace]) -> Result<()> {
    let qm = Coder::load("QM", "qm", "bins", 0)?;
    let coders = [
        Coder::load("qic carried", "qic_bins", "bins_inline", ADAPTIVE_CARRIED)?,
        Coder::load("qic adaptive", "qic_bins", "bins_inline", ADAPTIVE)?,
        Coder::load("qic counted", "qic_bins", "bins_inline", COUNTED)?,
        qm,
        Coder::load("our range", "range", "bins", 0)?,
    ];
    let mut inputs: Vec<_> = traces.iter().map(|trace| trace.input.clone()).collect();
    let sizes = inputs.iter().map(|input| whole_size(qm, input)).collect::<Result<Vec<_>>>()?;
    let effort = Effort { min_rounds: run.pick(1, 5), ..run.effort() };
    let mut grid = Grid::default();
    for bytes in PACKET_BYTES.into_iter().filter(|bytes| !run.quick || [100, 1000].contains(bytes))
    {
        for (input, size) in inputs.iter_mut().zip(&sizes) {
            input.packet_length =
                (input.data.len() as f64 * bytes as f64 / size.max(1.0)).ceil() as usize;
        }
        grid.add(&format!("{bytes} bytes"), &coders, &inputs, effort)?;
    }
    inputs.iter_mut().for_each(|input| input.packet_length = usize::MAX);
    grid.add("whole image", &coders, &inputs, effort)?;

    report.text(ABOUT);
    let mut sizes = grid.table("Size / QM's", |case, outcome| {
        format!("{:.4}", case.ratio(outcome.coder, "QM").size)
    });
    sizes.insert_column("QM, bytes", grid.cases.iter().map(|case| case.of("QM").bytes.to_string()));
    report.table(&sizes);
    report.table(&grid.table("ns a bin, enc / dec", |_, outcome| nanoseconds_per_unit(outcome)));
    for case in grid.cases.iter().filter(|case| case.name == "1000 bytes") {
        let ratio = case.ratio("qic carried", "QM").size;
        let work = "Packets of 1000 bytes, carried";
        report.target(work, "size at most 1 of QM", &format!("{ratio:.4}"), ratio <= 1.0);
    }
    report.compare("Packets, carried", &grid, "qic carried", &["QM", "our range"]);
    report.compare("Packets, counted", &grid, "qic counted", &["QM", "our range"]);
    Ok(())
}

pub fn nanoseconds_per_unit(outcome: &Outcome) -> String {
    let (encode, decode) = outcome.speeds();
    format!("{} / {}", figure(1e3 / encode), figure(1e3 / decode))
}

fn estimates(run: &Run, report: &mut Report, kinds: [(&str, &[Trace]); 2]) -> Result<()> {
    type Estimate = unsafe extern "C" fn(i32, u32, *const u16, *const u8, usize) -> f64;
    let estimate_bytes = unsafe { library::symbol::<Estimate>("qic_estimate", "estimate_bytes") }?;
    let mut table = Table::new(["Worst error of the estimate", "counted", "adaptive"]);
    let mut all = Vec::new();
    for (kind, traces) in kinds.into_iter().filter(|(_, traces)| !traces.is_empty()) {
        let mut row = Vec::new();
        for model in [COUNTED, ADAPTIVE] {
            let coder = Coder::load("qic", "qic_bins", "bins_inline", model)?;
            let mut ratios = Vec::new();
            for Trace { name, input } in traces {
                for eighths in run.pick(7, 4)..=8 {
                    let count = (input.data.len() * eighths).div_ceil(8);
                    let (contexts, bins) = (&input.contexts()[..count], &input.data[..count]);
                    let estimate = unsafe {
                        estimate_bytes(
                            model,
                            input.context_count,
                            contexts.as_ptr(),
                            bins.as_ptr(),
                            count,
                        )
                    };
                    ensure!(estimate >= 0.0, "qic_encoder_estimate failed on {name}");
                    let part = Input::bins(contexts.into(), bins.into(), input.context_count);
                    ratios.push(estimate / whole_size(coder, &part)?);
                }
            }
            row.extend(farthest_from_one(&ratios).map(percent_over));
            all.extend(ratios);
        }
        table.row(kind, row);
    }
    if let Some(worst) = farthest_from_one(&all) {
        report.text(
            "`qic_encoder_estimate`, asked every 256 bins as a search would, against the packet that \
             ends there: at the end of each image, and at points in its second half.",
        );
        report.table(&table);
        let (measured, met) =
            (format!("worst {}", percent_over(worst)), (worst - 1.0).abs() <= 0.01);
        report.target("Size estimate", "within 1% of the packet", &measured, met);
    }
    Ok(())
}

fn farthest_from_one(ratios: &[f64]) -> Option<f64> {
    ratios.iter().copied().max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))
}
