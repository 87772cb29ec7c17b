//! Whole codecs on libqic's bins, beside the same codecs on a range coder and on QM.

use crate::corpus::NO_FAX_PAGES;
use crate::estimates;
use crate::plot::Panel;
use crate::report::Report;
use crate::run::Run;
use crate::works::{self, ADAPTIVE, CARRIED, COUNTED, Contender, DIRECT, QM, RANGE};
use anyhow::Result;

const ABOUT: &str = "\
Whole codecs again, for those that keep their binarisation. Photographs go through the test codec, \
and every coder gets the same bins of each residual, under 21,312 contexts. JBIG-KIT holds 4,096, \
so there QM's state is copied in and out for each bin. Fax pages use JBIG's 10-pixel template, and \
have no third form of the range coder. libqic runs inline unless it says \"calls\".";

const WHOLE: [Contender; 4] = [
    ("direct", "bins", DIRECT),
    ("adaptive", "bins", ADAPTIVE),
    ("counted", "bins", COUNTED),
    ("direct, calls", "bin_calls", DIRECT),
];
const WITH_CARRY: [Contender; 2] = [
    ("direct, carried", "bins", DIRECT | CARRIED),
    ("adaptive, carried", "bins", ADAPTIVE | CARRIED),
];

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    report.text(ABOUT);
    let mut images = vec![works::photographs(run)?, works::fax_pages(run)?];
    if images.pop_if(|pages| pages.inputs.is_empty()).is_some() {
        report.skip(NO_FAX_PAGES);
    }
    let mut table = works::table("pixel", &["Beside QM"]);
    for whole in &images {
        let mut rows = vec![(whole.clone(), &WHOLE[..])];
        for (name, bytes) in [("1 KB", 1000), ("100-byte", 100)] {
            rows.push((whole.in_packets(name, bytes)?, &WITH_CARRY));
        }
        for (work, contenders) in rows {
            let grid = work.race(&[contenders, &[(QM, "qm", 0)]].concat(), run.effort())?;
            for &(ours, ..) in contenders {
                let beside_qm = grid.ratio(ours, QM).to_string();
                works::add_row(&mut table, &work, &grid, ours, Some(beside_qm));
            }
            if work.name == whole.name {
                let inline = WHOLE.iter().filter(|ours| ours.1 == "bins");
                let ours: Vec<_> = inline.map(|ours| ours.0).collect();
                let title = format!("{} as bins", work.name);
                report.panels.push(Panel::new(&title, "Mpixel/s", &grid, &ours, &[RANGE, QM]));
            }
        }
    }
    report.table(&table);
    report.inputs(images.iter().flat_map(|work| &work.inputs).map(|(name, _)| name.clone()));
    estimates::report(report, "bin_calls", &WHOLE[..3], &images)
}
