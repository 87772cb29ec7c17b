//! Context-coded bins of fax pages and photographs, beside adaptive binary coders.

use crate::Run;
use crate::coder::Coder;
use crate::corpus::{NO_FAX_PAGES, NO_PHOTOGRAPHS};
use crate::grid::Grid;
use crate::plot::Panel;
use crate::report::Report;
use crate::traces::{self, Trace};
use anyhow::Result;

// The settings of c/qic_bins.c.
pub const COUNTED: i32 = 0;
pub const ADAPTIVE: i32 = 1;
pub const ADAPTIVE_CARRIED: i32 = 2;

const ABOUT: &str = "\
Each image becomes a trace of contexts and bins beforehand, and is coded as one packet. Every \
decoding loop replays the contexts from the trace and stores the bins. In a codec the next context \
waits for the last bin, and modelling takes time too, so whole codecs differ by less than this. Fax \
pages use JBIG's 10-pixel template. Photographs use median prediction, with the residual as a zero \
flag, a sign and Exp-Golomb bins under 15 classes of gradient. libqic runs inline unless it says \
\"call\".";

struct Goal {
    coder: &'static str,
    model: &'static str,
    size: f64,
    speeds: (f64, f64),
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    report.text(ABOUT);
    let goals = |counted: (f64, (f64, f64)), adaptive: (f64, (f64, f64))| {
        [("qic counted", "counted", counted), ("qic adaptive", "adaptive", adaptive)]
            .map(|(coder, model, (size, speeds))| Goal { coder, model, size, speeds })
    };
    match &traces::photographs(run)?[..] {
        [] => report.skip(NO_PHOTOGRAPHS),
        traces => measure(
            run,
            report,
            "Photograph bins",
            traces,
            goals((0.98, (5.0, 6.0)), (0.975, (2.0, 2.0))),
        )?,
    }
    match &traces::fax_pages(run)?[..] {
        [] => report.skip(NO_FAX_PAGES),
        traces => measure(
            run,
            report,
            "Fax page bins",
            traces,
            goals((1.05, (2.5, 2.5)), (0.995, (1.2, 1.2))),
        )?,
    }
    Ok(())
}

fn measure(
    run: &Run,
    report: &mut Report,
    work: &str,
    traces: &[Trace],
    goals: [Goal; 2],
) -> Result<()> {
    let coders = [
        Coder::load("qic counted", "qic_bins", "bins_inline", COUNTED)?,
        Coder::load("qic adaptive", "qic_bins", "bins_inline", ADAPTIVE)?,
        Coder::load("counted, call", "qic_bins", "bins_by_call", COUNTED)?,
        Coder::load("adaptive, call", "qic_bins", "bins_by_call", ADAPTIVE)?,
        Coder::load("QM", "qm", "bins", 0)?,
        Coder::load("our range", "range", "bins", 0)?,
    ];
    // The first round only warms the handles, so even a quick run needs a few more.
    let mut effort = run.effort();
    effort.min_rounds += 1;
    let files = traces.iter().map(|trace| (trace.name.clone(), trace.input.clone()));
    let grid = Grid::of_files(&coders, files, effort)?;
    let mut inline = grid.clone();
    for case in &mut inline.cases {
        case.outcomes.retain(|outcome| !outcome.coder.ends_with("call"));
    }

    report.subsection(work);
    let mut sizes = inline.size_table("QM");
    sizes.insert_column("Bins", traces.iter().map(|trace| trace.input.data.len().to_string()));
    report.table(&sizes);
    let mut speeds = grid.speed_table("Mbin/s", "QM");
    speeds.row(
        "mean / our range",
        grid.coders().map(|coder| grid.ratio(coder, "our range").speeds()),
    );
    report.table(&speeds);

    for goal in goals {
        let work = format!("{work}, {}", goal.model);
        report.speed_target(&work, "QM", grid.ratio(goal.coder, "QM"), goal.speeds);
        report.size_target(&work, &grid, goal.coder, "QM", goal.size);
        report.compare(&work, &grid, goal.coder, &["QM", "our range"]);
        let by_call = format!("{}, call", goal.model);
        report.compare(&format!("{work}, by call"), &grid, &by_call, &["QM", "our range"]);
    }
    report.panels.push(Panel::new(work, "Mbin/s", &grid, "QM", inline.coders()));
    Ok(())
}
