//! Time and memory at 1, 10 and 100 times the usual sizes, and two threads at once.

use crate::coder::{Coder, Input, LEVEL_DEFAULT, Packets};
use crate::inputs::{MBIT, bernoulli, geometric, several};
use crate::machine::{cores, heap_bytes, peak_bytes};
use crate::measure::{Effort, Lane, lower_quartile, race};
use crate::report::Report;
use crate::run::Run;
use crate::table::{Table, figure};
use crate::works::{ADAPTIVE, COUNTED, DIRECT, series};
use anyhow::Result;
use fastrand::Rng;
use std::time::Instant;

const ABOUT: &str = "\
One packet of synthetic data at multiples of a usual size. A unit is a byte of input, or a value, which makes about 7 bins. \
The peak is how far the packet raises resident memory, on new handles; \"held\" is the heap that \
they keep after it. \"Two threads\" is the work \
done on the clock by two threads with their own handles, over that of one.";

pub struct Work {
    pub name: &'static str,
    pub coder: Coder,
    /// An input at a multiple of the usual size.
    pub make: fn(&mut Rng, usize) -> Input,
}

fn bit_array(rng: &mut Rng, scale: usize) -> Input {
    Input::bytes(bernoulli(rng, scale * MBIT, 1.0 / 8.0))
}

fn values(rng: &mut Rng, scale: usize) -> Input {
    series(rng, scale * 400_000)
}

fn bins(rng: &mut Rng, scale: usize) -> Input {
    series(rng, scale * 75_000)
}

fn bytes(rng: &mut Rng, scale: usize) -> Input {
    Input::bytes((0..scale * 250_000).map(|_| geometric(rng, 1.0 / 12.0) as u8).collect())
}

fn set(rng: &mut Rng, scale: usize) -> Input {
    let mut value = 0;
    let next = |_| {
        value += 1 + geometric(rng, 1.0 / 50.0) as u32;
        value
    };
    Input::values(&(0..scale * 50_000).map(next).collect::<Vec<_>>())
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    let work = |name, driver, symbol, setting, make: fn(&mut Rng, usize) -> Input| {
        Coder::load("qic", driver, symbol, setting).map(|coder| Work { name, coder, make })
    };
    let works = [
        work("400,000 values, counted", "series", "values", COUNTED, values)?,
        work("400,000 values, adaptive", "series", "values", ADAPTIVE, values)?,
        work("1 Mbit, density 1/8", "qic_bits", "bit_arrays", LEVEL_DEFAULT, bit_array)?,
        work("75,000 values as bins, counted", "series", "bins", COUNTED, bins)?,
        work("75,000 values as bins, adaptive", "series", "bins", ADAPTIVE, bins)?,
        work("75,000 values as bins, direct", "series", "bins", DIRECT, bins)?,
        work("250,000 bytes", "qic_bytes", "symbols", LEVEL_DEFAULT, bytes)?,
        work("Set of 50,000", "qic_sets", "sets", LEVEL_DEFAULT, set)?,
    ];
    report.text(ABOUT);
    report_works(run, report, works)
}

pub fn report_works(
    run: &Run,
    report: &mut Report,
    works: impl IntoIterator<Item = Work>,
) -> Result<()> {
    let scales: &[usize] = run.pick(&[1, 10], &[1, 10, 100]);
    let header = |corner: &str| {
        [corner.into()]
            .into_iter()
            .chain(scales.iter().map(|scale| format!("{scale}x")))
            .collect::<Vec<String>>()
    };
    let mut times =
        Table::new([header("ns a unit, enc / dec"), vec!["Two threads".into()]].concat());
    let mut memory = Table::new(header("MB at the peak; held"));
    let effort = Effort { min_rounds: run.pick(2, 3), ..run.effort() };
    for Work { name, coder, make } in works {
        let (mut time_row, mut memory_row) = (Vec::new(), Vec::new());
        for &scale in scales {
            let inputs = several(8usize.div_ceil(scale), |rng| make(rng, scale));
            time_row.push(race(&[coder], &inputs, effort)?[0].nanoseconds_cell());
            memory_row.push(memory_used(coder, &inputs[0])?);
        }
        time_row.push(match cores() {
            1 => "one core only".into(),
            _ => format!(
                "{}x",
                figure(two_thread_gain(run, coder, &several(4, |rng| make(rng, 1)))?)
            ),
        });
        times.row(name, time_row);
        memory.row(name, memory_row);
    }
    report.table(&times);
    report.table(&memory);
    Ok(())
}

fn memory_used(coder: Coder, input: &Input) -> Result<String> {
    let (mut packets, mut output) = (Packets::room_for(input), vec![1; input.data.len()]);
    // This touches the packet's pages, so that they do not count below.
    coder.open()?.encode(input, &mut packets)?;
    let mut instance = coder.open()?;
    let before = heap_bytes()?;
    let encoding_peak = peak_bytes(|| instance.encode(input, &mut packets))?;
    let encoded = heap_bytes()?;
    let decoding_peak = peak_bytes(|| instance.decode(input, &packets, &mut output))?;
    let decoded = heap_bytes()?;
    let pair = |encoder: f64, decoder: f64| {
        format!("{} / {}", figure(encoder / 1e6), figure(decoder / 1e6))
    };
    Ok(format!(
        "{}; {}",
        pair(encoding_peak, decoding_peak),
        pair(encoded - before, decoded - encoded)
    ))
}

fn two_thread_gain(run: &Run, coder: Coder, inputs: &[Input]) -> Result<f64> {
    let round_seconds = Lane::new(coder, inputs)?.round(&mut Vec::new())?;
    let rounds = (run.pick(0.02, 0.1) / round_seconds).ceil() as usize;
    let work = || -> Result<()> {
        let (mut lane, mut output) = (Lane::new(coder, inputs)?, Vec::new());
        (0..rounds).try_for_each(|_| lane.round(&mut output).map(drop))
    };
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..run.pick(2, 7) {
        for (threads, samples) in (1..).zip(&mut samples) {
            let start = Instant::now();
            std::thread::scope(|scope| {
                let running: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
                running.into_iter().try_for_each(|thread| thread.join().expect("a thread panicked"))
            })?;
            samples.push(start.elapsed().as_secs_f64());
        }
    }
    Ok(2.0 * lower_quartile(&samples[0]) / lower_quartile(&samples[1]))
}
