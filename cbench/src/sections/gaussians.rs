//! Arrays of values as a learned codec has them, beside scalar rANS.

use crate::coder::{Coder, Input};
use crate::grid::Grid;
use crate::inputs::gaussian;
use crate::library;
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure, percent_over};
use anyhow::Result;
use fastrand::Rng;
use std::ffi::c_int;

const ABOUT: &str = "\
2^20 rounded Gaussians in 64 scales from 0.11 to 16, as a learned codec has them, through \
`qic_encode_signed_array`. The decoder knows every scale beforehand. \"Counted\" finds the \
histograms and sends them; \"given\" has the true ones, from `qic_model_from_signed_histograms`. \
The peer is a scalar rANS of ours with the true tables (`cbench/c/scalar_rans.c`), with one state or \
with four that take turns.";

const SCALES: usize = 64;

/// A scale's number is 64 times a uniform number to this power. They give 0.8, 1.5 and 2.5 bits.
const SKEWS: [f64; 3] = [4.7, 2.2, 1.07];

/// The values, and what they cost under their true distributions, in bits.
fn draw(rng: &mut Rng, skew: f64) -> Result<(Input, f64)> {
    type Scale = extern "C" fn(c_int) -> f64;
    type Probability = extern "C" fn(c_int, c_int) -> f64;
    let scale = unsafe { library::symbol::<Scale>("qic_gaussians", "gaussian_scale") }?;
    let chance =
        unsafe { library::symbol::<Probability>("qic_gaussians", "gaussian_probability") }?;
    let mut bits = 0.0;
    let pair = |_| {
        let context = (SCALES as f64 * rng.f64().powf(skew)) as u16;
        let value = (scale(context.into()) * gaussian(rng).clamp(-6.0, 6.0)).round() as i32;
        bits -= chance(context.into(), value).log2();
        (context, value)
    };
    let (contexts, values): (_, Vec<_>) = (0..1 << 20).map(pair).unzip();
    Ok((Input::under_contexts(contexts, &values), bits))
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let coders = [
        Coder::load("counted", "qic_gaussians", "arrays", 0)?,
        Coder::load("given", "qic_gaussians", "arrays", 1)?,
        Coder::load("rANS", "scalar_rans", "arrays", 1)?,
        Coder::load("four states", "scalar_rans", "arrays", 4)?,
    ];
    let mut rng = Rng::with_seed(2005);
    let drawn = SKEWS.iter().map(|&skew| draw(&mut rng, skew)).collect::<Result<Vec<_>>>()?;
    let (inputs, entropies): (Vec<_>, Vec<_>) = drawn.into_iter().unzip();
    let names = entropies.iter().map(|bits| figure(bits / f64::from(1 << 20)));
    let grid = Grid::of_files(&coders, names.zip(inputs), run.effort())?;

    let header = [
        "Bits a value",
        "Model",
        "ns a value",
        "Beside rANS",
        "Beside four states",
        "rANS over the entropy",
    ];
    let mut table = Table::new(header).with_words(2);
    for (case, bits) in grid.cases.iter().zip(entropies) {
        for ours in ["counted", "given"] {
            let cells = [
                ours.into(),
                case.of(ours).nanoseconds_cell(),
                case.ratio(ours, "rANS").to_string(),
                case.ratio(ours, "four states").marked_speeds(),
                percent_over(8.0 * case.of("rANS").bytes / bits),
            ];
            table.row(&case.name, cells);
        }
    }
    report.text(ABOUT);
    report.table(&table);
    Ok(())
}
