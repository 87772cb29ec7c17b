//! Whole codecs on libqic's values, beside the same codecs on a range coder.

use crate::estimates;
use crate::plot::Panel;
use crate::report::Report;
use crate::run::Run;
use crate::works::{self, ADAPTIVE, CARRIED, COUNTED, Contender, RANGE};
use anyhow::Result;

const ABOUT: &str = "\
Whole codecs, with their prediction and modelling in the time, and each context waiting for the \
value before it. The range coder gets a value as a zero flag, a unary exponent, the mantissa and a \
sign, under 32 probabilities a context; libqic gets it whole, through `qic_put_signed`. \"Calls\" \
uses `qic_encode_signed` instead, as a binding would.

- **Photographs** and **video** go through the test codec (`cbench/c/gray.h`): median prediction, \
under 666 contexts of three gradients. Video is coded frame by frame, with 666 more for chroma.
- **Packets** hold equally many pixels, and come to about the size given. Every coder gets the same \
cuts. Where libqic carries its state over them the range coder does too, and elsewhere both start \
each packet afresh. The packets' lengths are not counted. **Packets of 100 values** are generated.
- **16-bit images** are the photographs in linear light, with generated photon noise.
- **Audio residuals** (second differences), **almost all zero** (99 in 100, generated) and **noise** \
(8 random bits) are coded under the size of the last two values.
- **Unordered symbols** are the byte files, each byte under the one before it. The range coder gets \
eight bins a byte, under 255 probabilities a context.";

const BOTH_MODELS: [Contender; 2] =
    [("adaptive", "values", ADAPTIVE), ("counted", "values", COUNTED)];
const WITH_CARRY: [Contender; 1] = [("adaptive, carried", "values", ADAPTIVE | CARRIED)];

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let photographs = works::photographs(run)?;
    let with_calls = [&BOTH_MODELS[..], &[("adaptive, calls", "value_calls", ADAPTIVE)]].concat();
    let mut rows = vec![(photographs.clone(), &with_calls[..])];
    for (name, bytes) in [("10 KB", 10_000), ("1 KB", 1000), ("100-byte", 100)] {
        rows.push((photographs.in_packets(name, bytes)?, &WITH_CARRY));
    }
    rows.push((photographs.in_packets("2.6 KB", 2600)?.not_carried(), &BOTH_MODELS));
    rows.push((works::hundreds().not_carried(), &BOTH_MODELS));
    rows.push((works::video(run)?, &WITH_CARRY));
    let others = [
        works::deep_photographs(run)?,
        works::audio(run)?,
        works::almost_all_zero(),
        works::symbols(run)?,
        works::noise(),
    ];
    rows.extend(others.map(|work| (work, &BOTH_MODELS[..])));

    report.text(ABOUT);
    let mut table = works::table("value", &[]);
    let mut measured = Vec::new();
    for (work, contenders) in rows {
        if work.inputs.is_empty() {
            report.skip(&format!("{}, for want of such files in a corpus", work.name));
            continue;
        }
        let grid = work.race(contenders, run.effort())?;
        contenders.iter().for_each(|ours| works::add_row(&mut table, &work, &grid, ours.0, None));
        if work.name == photographs.name {
            let ours = BOTH_MODELS.map(|model| model.0);
            report.panels.push(Panel::new(
                "Photographs as values",
                "Mpixel/s",
                &grid,
                &ours,
                &[RANGE],
            ));
        }
        measured.extend(
            work.inputs.into_iter().map(|(name, _)| name).filter(|name| *name != work.name),
        );
    }
    report.table(&table);
    report.inputs(measured);
    estimates::report(report, "value_calls", &BOTH_MODELS, &[photographs])
}
