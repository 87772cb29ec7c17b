//! How near `qic_encoder_estimate` comes to the size of a whole codec's packet.

use crate::library;
use crate::measure::{Effort, race};
use crate::report::Report;
use crate::table::{Table, percent_over};
use crate::works::{Contender, ESTIMATED, Work};
use anyhow::{Result, ensure};
use std::slice;

/// `backend` is one that makes calls, and runs each of the contenders' models.
pub fn report(
    report: &mut Report,
    backend: &'static str,
    models: &[Contender],
    works: &[Work],
) -> Result<()> {
    let mut table = Table::new(
        ["Worst error of the estimate"].into_iter().chain(models.iter().map(|one| one.0)),
    );
    for work in works {
        let errors = models.iter().map(|&(.., model)| worst_ratio(work, backend, model));
        let errors = errors.collect::<Result<Vec<_>>>()?;
        table.row(&work.name, errors.into_iter().map(percent_over));
    }
    report.text(
        "`qic_encoder_estimate`, asked every 256 calls as a search would, against the packet at the \
         end of each image.",
    );
    report.table(&table);
    Ok(())
}

fn worst_ratio(work: &Work, backend: &'static str, model: i32) -> Result<f64> {
    let coder = [work.coder(("qic", backend, model | ESTIMATED))?];
    let last_estimate = unsafe { library::symbol::<*const f64>(work.driver, "last_estimate") }?;
    let mut worst = 1f64;
    for (name, input) in &work.inputs {
        let bytes = race(&coder, slice::from_ref(input), Effort::ONCE)?[0].bytes;
        let ratio = unsafe { *last_estimate } / bytes;
        ensure!(ratio >= 0.0, "qic_encoder_estimate failed on {name}");
        if (ratio - 1.0).abs() > (worst - 1.0).abs() {
            worst = ratio;
        }
    }
    Ok(worst)
}
