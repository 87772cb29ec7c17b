//! Times coders against each other.

use crate::coder::{Coder, Input, Instance, Packets};
use crate::shell::output_of;
use anyhow::{Result, ensure};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::process::Command;
use std::sync::LazyLock;

/// How long to measure. Every coder runs in `min_rounds` rounds; one that is quick enough
/// runs in more, up to `max_rounds`, until it has used `seconds`.
#[derive(Clone, Copy)]
pub struct Effort {
    pub min_rounds: usize,
    pub max_rounds: usize,
    pub seconds: f64,
}

impl Effort {
    pub const ONCE: Self = Self { min_rounds: 1, max_rounds: 1, seconds: 0.0 };
    pub const QUICK: Self = Self { min_rounds: 2, max_rounds: 24, seconds: 0.03 };
    pub const FULL: Self = Self { min_rounds: 7, max_rounds: 40, seconds: 0.15 };
}

/// One coder's totals over a set of inputs.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub coder: &'static str,
    /// Bytes, values or pixels.
    pub units: f64,
    pub packets: f64,
    pub bytes: f64,
    pub encode_seconds: f64,
    pub decode_seconds: f64,
    /// A hash of all the packets.
    pub digest: u64,
}

/// This thread's CPU time, which leaves out the time given to other processes.
fn thread_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

/// The seconds that `work` takes. Reading the clock is a system call, as long as a tiny packet
/// takes to code, so that is left out.
pub fn timed(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    static READING: LazyLock<f64> = LazyLock::new(|| {
        let reading = |_| -thread_seconds() + thread_seconds();
        (0..100).map(reading).fold(f64::MAX, f64::min)
    });
    let (reading, start) = (*READING, thread_seconds());
    work()?;
    Ok((thread_seconds() - start - reading).max(1e-9))
}

/// Interference only ever adds time, so this is steadier than the median; and unlike
/// the minimum, it does not fall as samples are added.
pub fn lower_quartile(samples: &[f64]) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 4]
}

/// Runs a command that prints a number on each line, and gives each line's lower quartile.
pub fn figures_of<const N: usize>(command: &mut Command, runs: usize) -> Result<[f64; N]> {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..runs {
        let answer = String::from_utf8(output_of(command)?)?;
        ensure!(answer.lines().count() == N, "bad answer: {answer}");
        for (samples, line) in samples.iter_mut().zip(answer.lines()) {
            samples.push(line.parse()?);
        }
    }
    Ok(samples.map(|samples| lower_quartile(&samples)))
}

/// One coder's state and samples in a race.
pub struct Lane<'a> {
    name: &'static str,
    instance: Instance,
    inputs: &'a [Input],
    packets: Vec<Packets>,
    encode_samples: Vec<Vec<f64>>,
    decode_samples: Vec<Vec<f64>>,
    rounds: usize,
}

impl<'a> Lane<'a> {
    pub fn new(coder: Coder, inputs: &'a [Input]) -> Result<Self> {
        Ok(Self {
            name: coder.name,
            instance: coder.open()?,
            inputs,
            packets: inputs.iter().map(Packets::room_for).collect(),
            encode_samples: vec![Vec::new(); inputs.len()],
            decode_samples: vec![Vec::new(); inputs.len()],
            rounds: 0,
        })
    }

    /// Encodes every input, then decodes and checks each. Returns the seconds spent coding.
    pub fn round(&mut self, output: &mut Vec<u8>) -> Result<f64> {
        // The first input meets caches that other coders have filled, so they take turns.
        let is_sequence = self.inputs.iter().any(|input| input.follows);
        let (first, count) = (if is_sequence { 0 } else { self.rounds }, self.inputs.len());
        let order = (first..first + count).map(|turn| turn % count);
        let mut total = 0.0;
        for index in order.clone() {
            self.instance.prepare(&self.inputs[index]);
            let seconds =
                timed(|| self.instance.encode(&self.inputs[index], &mut self.packets[index]))?;
            self.encode_samples[index].push(seconds);
            total += seconds;
        }
        for index in order {
            let input = &self.inputs[index];
            // No codec keeps a whole frame of blocks, so only the round that checks them does.
            let overwrites = input.has_blocks() && self.rounds > 0;
            if overwrites {
                output.resize(output.len().max(input.data.len()), 0);
            } else {
                output.clear();
                output.extend(input.data.iter().map(|byte| !byte));
            }
            self.instance.prepare(input);
            let packets = &self.packets[index];
            let seconds = timed(|| self.instance.decode_into(input, packets, output, overwrites))?;
            let is_right = overwrites || *output == input.data;
            ensure!(is_right, "{} decoded other data than it was given", self.name);
            self.decode_samples[index].push(seconds);
            total += seconds;
        }
        self.rounds += 1;
        Ok(total)
    }

    /// The totals over some of the inputs.
    pub fn outcome(&self, inputs: Range<usize>) -> Outcome {
        let seconds = |samples: &[Vec<f64>]| {
            samples[inputs.clone()].iter().map(|one| lower_quartile(one)).sum()
        };
        let packets = || self.packets[inputs.clone()].iter().flat_map(Packets::iter);
        let mut hasher = DefaultHasher::new();
        packets().for_each(|packet| packet.hash(&mut hasher));
        Outcome {
            coder: self.name,
            units: self.inputs[inputs.clone()].iter().map(|input| input.units as f64).sum(),
            packets: packets().count() as f64,
            bytes: packets().map(|packet| packet.len() as f64).sum(),
            encode_seconds: seconds(&self.encode_samples),
            decode_seconds: seconds(&self.decode_samples),
            digest: hasher.finish(),
        }
    }
}

/// Each coder's totals over all the inputs.
pub fn race(coders: &[Coder], inputs: &[Input], effort: Effort) -> Result<Vec<Outcome>> {
    let lanes = run_lanes(coders, inputs, effort)?;
    Ok(lanes.iter().map(|lane| lane.outcome(0..inputs.len())).collect())
}

/// Runs the coders in turns on the same inputs, and checks every round trip.
pub fn run_lanes<'a>(
    coders: &[Coder],
    inputs: &'a [Input],
    effort: Effort,
) -> Result<Vec<Lane<'a>>> {
    run_in_turns(&coders.iter().map(|&coder| (coder, inputs)).collect::<Vec<_>>(), effort)
}

/// The same, for coders that each want the inputs in a form of their own.
pub fn run_in_turns<'a>(entries: &[(Coder, &'a [Input])], effort: Effort) -> Result<Vec<Lane<'a>>> {
    let mut output = Vec::new();
    let mut lanes = Vec::new();
    for &(coder, inputs) in entries {
        let mut lane = Lane::new(coder, inputs)?;
        let affordable = (effort.seconds / lane.round(&mut output)?) as usize;
        lanes.push((lane, affordable.clamp(effort.min_rounds, effort.max_rounds)));
    }
    // A slow coder's few rounds are spread evenly among the others'.
    for round in 1..=effort.max_rounds {
        for (lane, wanted) in &mut lanes {
            if lane.rounds * effort.max_rounds < *wanted * round {
                lane.round(&mut output)?;
            }
        }
    }
    Ok(lanes.into_iter().map(|(lane, _)| lane).collect())
}

#[cfg(test)]
mod tests {
    use super::lower_quartile;

    #[test]
    fn the_statistic_ignores_one_lucky_and_many_slow_runs() {
        assert_eq!(lower_quartile(&[9.0, 0.1, 2.0, 50.0, 7.0]), 2.0);
        assert_eq!(lower_quartile(&[3.0, 2.0]), 2.0);
    }
}
