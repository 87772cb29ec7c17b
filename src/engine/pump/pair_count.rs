//! A cycle's one count: how many pairs hold two rare symbols.
//!
//! Coded under its own distribution the count is free, since C(n, k) is the sum
//! over its values. That distribution is near Poisson for a small mean and near
//! Gaussian otherwise. An escape keeps it cheap on data that is not random.

use crate::engine::stream::{Reader, SHARE_ONE, Writer};

const SYMBOLS: usize = 32;
const ESCAPE: usize = SYMBOLS - 1;
const ESCAPE_SHARES: u64 = 128;
const LEAST_SHARES: u64 = 4;
const CENTRE: usize = ESCAPE / 2;

/// The first share of each symbol.
type Starts = [i16; SYMBOLS];

const fn starts(weights: [u64; ESCAPE]) -> Starts {
    let spread = SHARE_ONE as u64 - ESCAPE_SHARES - LEAST_SHARES * ESCAPE as u64;
    let (mut total, mut i) = (0, 0);
    while i < ESCAPE {
        total += weights[i];
        i += 1;
    }
    let (mut starts, mut below, mut i) = ([0; SYMBOLS], 0, 0);
    while i < ESCAPE {
        below += weights[i];
        i += 1;
        starts[i] = (below * spread / total + LEAST_SHARES * i as u64) as i16;
    }
    starts
}

/// Class c has the mean (2c + 1) / 16.
static POISSON: [Starts; 32] = {
    let mut tables = [[0; SYMBOLS]; 32];
    let mut class = 0;
    while class < tables.len() {
        let (mut weights, mut i) = ([1 << 30; ESCAPE], 1);
        while i < ESCAPE {
            weights[i] = weights[i - 1] * (2 * class as u64 + 1) / (16 * i as u64);
            i += 1;
        }
        tables[class] = starts(weights);
        class += 1;
    }
    tables
};

/// For the variances 2.5, 3.5, 5 and 7: exp(-1 / 2v) is near (4v - 1) / (4v + 1).
static GAUSSIAN: [Starts; 4] = {
    let quadrupled = [10, 14, 20, 28];
    let mut tables = [[0; SYMBOLS]; 4];
    let mut class = 0;
    while class < tables.len() {
        let (mut weights, mut weight, mut power, mut i) = ([0; ESCAPE], 1 << 30, 0, 0);
        while i <= CENTRE {
            while power < i * i {
                weight = weight * (quadrupled[class] - 1) / (quadrupled[class] + 1);
                power += 1;
            }
            (weights[CENTRE - i], weights[CENTRE + i]) = (weight, weight);
            i += 1;
        }
        tables[class] = starts(weights);
        class += 1;
    }
    tables
};

/// A count is `first` + (symbol << `shift`) + `shift` whole bits.
pub(super) struct Distribution {
    starts: &'static Starts,
    first: i64,
    shift: u32,
    largest: usize,
}

impl Distribution {
    #[inline]
    pub(super) fn new(len: usize, rare: usize) -> Self {
        let (n, k, largest) = (len as u64, rare as u64, rare / 2);
        // The mean and the variance are in units of 1/256.
        let mean = k * (k - 1) * 128 / n;
        if let Some(starts) = POISSON.get((mean / 32) as usize) {
            return Self { starts, first: 0, shift: 0, largest };
        }
        let common_share = ((n - k) << 12) / n;
        let variance = ((mean * common_share * common_share) >> 24).max(512);
        let octave = variance.ilog2();
        let shift = (octave - 9) / 2;
        let class = (octave - 9) % 2 * 2 + (variance >> (octave - 1)) as u32 % 2;
        let first = (mean as i64 + 256 - ((2 * CENTRE as i64 + 1) << (shift + 7))) >> 8;
        Self { starts: &GAUSSIAN[class as usize], first, shift, largest }
    }

    #[inline]
    fn shares(&self, symbol: usize) -> (u32, u32) {
        let start = self.starts[symbol] as u32;
        (start, self.starts.get(symbol + 1).map_or(SHARE_ONE, |&end| end as u32) - start)
    }

    #[inline]
    pub(super) fn write(&self, writer: &mut Writer, count: usize) {
        let offset = (count as i64 - self.first) as u64;
        let symbol = (offset >> self.shift).min(ESCAPE as u64) as usize;
        let (start, size) = self.shares(symbol);
        writer.put_share(start, size);
        if symbol == ESCAPE {
            writer.put_digit(count as u64, self.largest as u64 + 1);
        } else {
            writer.put_bits(offset, self.shift);
        }
    }

    /// None for a count that the shape rules out.
    #[inline]
    pub(super) fn read(&self, reader: &mut Reader) -> Option<usize> {
        let share = reader.peek_share() as i16;
        let above: u16 = self.starts.iter().map(|&start| u16::from(start > share)).sum();
        let symbol = ESCAPE - usize::from(above);
        let (start, size) = self.shares(symbol);
        reader.take_share(start, size);
        if symbol == ESCAPE {
            return Some(reader.get_digit(self.largest as u64 + 1) as usize);
        }
        let offset = (symbol as u64) << self.shift | reader.get_bits(self.shift);
        usize::try_from(self.first + offset as i64).ok().filter(|&count| count <= self.largest)
    }
}
