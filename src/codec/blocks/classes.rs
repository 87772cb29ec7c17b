//! An adaptive distribution of up to 16 symbols, for the classes of tiles and the lengths of batches.

use super::shape::CLASSES;
use crate::engine::kernels::blocks::parts::{approach, count_above};
use crate::engine::stream::{ReadBurst, Reader, SHARE_ONE};

/// What a symbol owns of [`SHARE_ONE`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Share {
    pub(super) start: u16,
    pub(super) size: u16,
}

/// For each symbol, the shares of those above it. It owns the shares from there to the entry before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Distribution(pub(super) [i16; CLASSES]);

/// What each symbol pulls a distribution towards. Every other keeps one share.
static TARGETS: [Distribution; CLASSES] = {
    let (mut targets, mut entry) = ([Distribution([0; CLASSES]); CLASSES], 0);
    while entry < CLASSES * CLASSES {
        let (symbol, i) = (entry / CLASSES, entry % CLASSES);
        let own = if symbol > i { SHARE_ONE as usize - CLASSES } else { 0 };
        targets[symbol].0[i] = (own + CLASSES - 1 - i) as i16;
        entry += 1;
    }
    targets
};

/// A distribution learns at its slowest from this many symbols on.
pub(super) const SETTLED: u8 = 96;

/// By a quarter of the symbols so far, the shift that is the rate of learning.
const SHIFTS: [u8; 32] = {
    let (mut shifts, mut i) = ([0; 32], 0);
    while i < 32 {
        shifts[i] = 3 + (i >= 1) as u8 + (i >= 4) as u8 + (i >= 10) as u8 + (i >= 24) as u8;
        i += 1;
    }
    shifts
};

impl Distribution {
    /// A quarter for symbol 0, and the rest evenly for this many more.
    pub(super) const fn even(others: usize) -> Self {
        let (mut above, mut i) = ([0; CLASSES], 0);
        while i < CLASSES {
            above[i] = (24576 * others.saturating_sub(i) / others + CLASSES - 1 - i) as i16;
            i += 1;
        }
        Self(above)
    }

    /// From the counts of the symbols, of which there is at least one.
    pub(super) fn of_counts(counts: &[u64; CLASSES]) -> Self {
        // Each count is a quarter more, so that no symbol is ruled out.
        let from = |first: usize| {
            counts[first..].iter().map(|&count| 4 * u128::from(count) + 1).sum::<u128>()
        };
        let shared = u128::from(SHARE_ONE) - CLASSES as u128;
        Self(std::array::from_fn(|i| {
            (shared * from(i + 1) / from(0)) as i16 + (CLASSES - 1 - i) as i16
        }))
    }

    /// From stored numbers, unless they leave a symbol without a share.
    pub(super) fn checked(self) -> Option<Self> {
        (self.0.is_sorted_by(|a, b| a > b) && self.0[CLASSES - 1] == 0).then_some(self)
    }

    #[inline(always)]
    pub(super) fn share(&self, symbol: usize) -> Share {
        let start = self.0[symbol % CLASSES] as u16;
        // The entry before the first is the last, which is 0.
        let end = self.0[symbol.wrapping_sub(1) % CLASSES] as u16 | u16::from(symbol == 0) << 15;
        Share { start, size: end - start }
    }

    /// Reads symbol 0 if that is next. It needs no division, and once the CPU foresees the branch,
    /// the next symbol need not wait for this one.
    #[inline(always)]
    pub(super) fn try_read_first(&self, burst: &mut ReadBurst) -> bool {
        let (offset, range, _) = burst.place();
        let (step, start) = (range / u64::from(SHARE_ONE), u64::from(self.0[0] as u16));
        let is_next = offset >= step * start;
        if is_next {
            burst.narrow(step * start, step * (u64::from(SHARE_ONE) - start));
        }
        is_next
    }

    #[inline(always)]
    pub(super) fn read_in_burst(&self, burst: &mut ReadBurst) -> usize {
        let symbol = count_above(&self.0, burst.peek_part(SHARE_ONE) as i16) % CLASSES;
        let Share { start, size } = self.share(symbol);
        burst.take_part(start.into(), size.into(), SHARE_ONE);
        symbol
    }

    #[inline(always)]
    pub(super) fn read(&self, reader: &mut Reader) -> usize {
        let mut burst = reader.burst();
        let symbol = self.read_in_burst(&mut burst);
        reader.end_burst(burst.place());
        symbol
    }

    /// Learns a symbol, after `seen` others.
    #[inline(always)]
    pub(super) fn learn(&mut self, symbol: usize, seen: u8) {
        self.0 = approach(self.0, TARGETS[symbol % CLASSES].0, SHIFTS[usize::from(seen / 4) % 32]);
    }
}
