//! Reads choices from a fuzzer's input. Past its end come zeros.

use crate::coders::{PATTERNS, Settings};

/// A length as it stands in an input. Few spellings are long, since those take the most time.
pub(super) type Length = [u8; 3];

pub(super) const SHORT: Length = [40, 0, 0];
pub(super) const MEDIUM: Length = [0xB9, 0x0B, 0];
pub(super) const BATCHES: Length = [0xC0, 0x02, 254];
pub(super) const LONG: Length = [0xB9, 0x0B, 254];

pub(super) struct Tape<'a>(pub(super) &'a [u8]);

impl Tape<'_> {
    pub(super) fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub(super) fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    pub(super) fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[usize::from(self.byte()) % choices.len()]
    }

    pub(super) fn settings(&mut self) -> Settings {
        Settings(self.bytes())
    }

    pub(super) fn length(&mut self, most: usize) -> usize {
        let [low, high, scale] = self.bytes();
        let unit = match scale {
            253 => 321,
            254 => 25,
            _ => 1,
        };
        most.min(usize::from(u16::from_le_bytes([low, high]) % 4096) * unit)
    }

    /// A stretch of a pattern, changed by a mask, or else the input's own bytes.
    pub(super) fn values(&mut self, most: usize) -> Vec<u32> {
        let (kind, mask, n) = (self.byte(), u32::from_le_bytes(self.bytes()), self.length(most));
        let values = match PATTERNS.get(usize::from(kind % 16)) {
            Some(pattern) => pattern.values(n, kind.into()),
            None => (0..n.min(self.0.len())).map(|_| self.byte().into()).collect(),
        };
        values.into_iter().map(|value| value & !mask).collect()
    }
}

/// What [`Tape::values`] reads as a whole pattern.
pub(super) fn spell_values(pattern: usize, length: Length) -> Vec<u8> {
    [&[pattern as u8, 0, 0, 0, 0], &length[..]].concat()
}
