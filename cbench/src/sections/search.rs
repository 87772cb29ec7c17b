//! The time of the calls that an encoder's search makes.

use crate::library;
use crate::measure::{lower_quartile, timed};
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure};
use crate::works::{ADAPTIVE, COUNTED, laplacian};
use anyhow::{Result, ensure};
use fastrand::Rng;
use std::ffi::c_void;

const ABOUT: &str = "\
The encoder has 100,000 generated values under 64 contexts in its open packet. A trial is a \
checkpoint, an estimate, 16 values, another estimate and a rollback.";

const DRIVER: &str = "qic_search";

/// Each step's name, and its function in the driver.
const STEPS: [(&str, &str); 4] = [
    ("`qic_encoder_signed_cost`", "one_cost"),
    ("`qic_encoder_signed_costs`, 64 costs", "table_of_costs"),
    ("`qic_encoder_value_costs`, 64 costs", "table_of_unsigned_costs"),
    ("A trial of 16 values", "trial"),
];

type Open = unsafe extern "C" fn(i32, *const i32, usize) -> *mut c_void;
type Step = unsafe extern "C" fn(*mut c_void, *const i32, usize) -> u64;
type Close = unsafe extern "C" fn(*mut c_void);

fn nanoseconds(run: &Run, function: &str, model: i32, values: &[i32]) -> Result<f64> {
    const CALLS: usize = 2048;
    let open = unsafe { library::symbol::<Open>(DRIVER, "open_search") }?;
    let step = unsafe { library::symbol::<Step>(DRIVER, function) }?;
    let close = unsafe { library::symbol::<Close>(DRIVER, "close_search") }?;
    let state = unsafe { open(model, values.as_ptr(), values.len()) };
    ensure!(!state.is_null(), "cannot open an encoder");
    // A part is longer than its calls, since a trial reads on.
    let parts = values.chunks_exact(2 * CALLS).take(run.effort().max_rounds);
    let samples = parts.map(|part| {
        timed(|| {
            ensure!(unsafe { step(state, part.as_ptr(), CALLS) } != 0, "{function} failed");
            Ok(())
        })
    });
    let samples = samples.collect::<Result<Vec<_>>>();
    unsafe { close(state) };
    Ok(lower_quartile(&samples?) * 1e9 / CALLS as f64)
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let mut rng = Rng::with_seed(2005);
    let value = |index: u32| laplacian(&mut rng, f64::from(1 + index % 64) / 8.0);
    let values: Vec<_> = (0..100_000).map(value).collect();
    let mut table = Table::new(["ns", "adaptive", "counted"]);
    for (name, function) in STEPS {
        let time = |model| nanoseconds(run, function, model, &values).map(figure);
        table.row(name, [time(ADAPTIVE)?, time(COUNTED)?]);
    }
    report.text(ABOUT);
    report.table(&table);
    Ok(())
}
