//! Round trips of any data, which must give the same stream on every CPU level.

use super::tape::{LONG, MEDIUM, SHORT, Tape, spell_values};
use crate::coders::{self, Family, Handles, PATTERNS, Settings, TABLE_LENGTH};
use crate::{cpu_levels, qic_cpu_level};
use std::ffi::CStr;
use std::sync::LazyLock;

/// The stream of a round trip on the level in use. An input is settings, a coder and its values.
pub fn stream_of(input: &[u8]) -> Vec<u8> {
    let mut tape = Tape(input);
    let mut h = Handles::new(tape.settings());
    let coder = *tape.pick(&coders::all().collect::<Vec<_>>());
    let mut values = Vec::new();
    for _ in 0..8 {
        values.extend(tape.values(coder.longest() - values.len()));
    }
    h.table_length = values.len().min(TABLE_LENGTH) as u32;
    let sample = coder.input.sample(&values, h.settings);
    coder.round_trip(&mut h, &sample)
}

/// Only a fuzzer's build of the library can change its level. Tests start a process for each.
pub(super) fn run(input: &[u8]) {
    static LEVELS: LazyLock<&[&str]> = LazyLock::new(cpu_levels);
    let mut streams = Vec::new();
    for level in if cfg!(fuzzing) { *LEVELS } else { &[] } {
        // SAFETY: a fuzzer's other thread only watches its memory.
        unsafe { std::env::set_var("QIC_CPU", level) };
        assert_eq!(unsafe { CStr::from_ptr(qic_cpu_level()) }.to_bytes(), level.as_bytes());
        streams.push(stream_of(input));
    }
    let last = streams.pop().unwrap_or_else(|| stream_of(input));
    assert!(streams.iter().all(|stream| *stream == last), "the CPU levels disagree");
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (number, coder) in coders::all().enumerate() {
        for pattern in 0..PATTERNS.len() {
            let settings = Settings::TYPICAL[(number + pattern) % 5].0;
            // Only a long packet of blocks has batches, and so uses the kernels.
            let has_blocks = coder.family == Family::Values && coder.name.contains("block");
            let is_long = has_blocks || coder.family == Family::Arrays && pattern == 2 + number % 8;
            let length = if is_long { LONG } else { MEDIUM };
            let values = [spell_values(pattern, length), spell_values(number % 10, SHORT)];
            seeds.push([&settings[..], &[number as u8], &values.concat()].concat());
        }
    }
    seeds
}
