//! One cycle on pairs of neighbouring bits: equations (29) to (31).

use super::zeroed;
use crate::Result;
use crate::engine::stream::bits::{load, peek, store};
use crate::memory::Buffer;
use crate::study::enumerative::index::TailWriter;
use crate::study::enumerative::words;

/// What a cycle makes of an array.
#[derive(Debug, Default)]
pub(super) struct Parts {
    /// For each pair: whether its bits differ.
    pub(super) x: Buffer<u8>,
    /// For each equal pair: its bit.
    pub(super) y: Buffer<u8>,
    /// For each differing pair: its second bit, which is its index.
    pub(super) z: Buffer<u8>,
}

impl Parts {
    pub(super) fn clear(&mut self, pairs: u32) -> Result<()> {
        let parts = [&mut self.x, &mut self.y, &mut self.z];
        parts.into_iter().try_for_each(|part| zeroed(part, pairs.div_ceil(8) as usize).map(drop))
    }

    pub(super) fn split(&mut self, bits: &[u8], pairs: u32) -> Result<()> {
        self.clear(pairs)?;
        let [mut xs, mut ys, mut zs] =
            [&mut self.x, &mut self.y, &mut self.z].map(|part| TailWriter::new(part, 0));
        for (start, word) in words(bits, 2 * pairs) {
            let count = 32.min(pairs - start / 2);
            let (mut x, mut y, mut z, mut differing) = (0, 0, 0, 0);
            for pair in 0..count {
                let second = word >> (2 * pair + 1) & 1;
                let differs = word >> (2 * pair) & 1 ^ second;
                x |= differs << pair;
                y |= (second & !differs) << (pair - differing);
                z |= (second & differs) << differing;
                differing += differs as u32;
            }
            xs.settle(x, count);
            ys.settle(y, count - differing);
            zs.settle(z, differing);
        }
        Ok(())
    }

    pub(super) fn merge(&self, bits: &mut [u8], pairs: u32) {
        let mut differing = 0;
        for first in (0..pairs as usize).step_by(32) {
            let x = load(&self.x, first / 8);
            let (mut y, mut z) = (peek(&self.y, first - differing), peek(&self.z, differing));
            let mut word = 0;
            for pair in 0..32.min(pairs as usize - first) {
                let differs = x >> pair & 1;
                let second = (z & differs | y & !differs) & 1;
                word |= (second << 1 | second ^ differs) << (2 * pair);
                (y, z) = (y >> (1 - differs), z >> differs);
                differing += differs as usize;
            }
            store(bits, first / 4, word);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::probability::Probability;
    use super::*;
    use crate::study::enumerative::count_ones;

    /// The input holds every pair from 100 bits, so its counts are exact.
    #[test]
    fn the_ratios_of_ones_to_zeros_are_the_reports_table_2() {
        let rows = include_str!("../../../tests/reference/pump-table-2.tsv").lines().skip(1);
        assert_eq!(rows.clone().count(), 50);
        for row in rows {
            let row: Vec<f64> = row.split('\t').map(|cell| cell.parse().unwrap()).collect();
            let percent = row[0] as u32;
            let pair = |at: u32| u8::from(at / 100 < percent) | u8::from(at % 100 < percent) << 1;
            let byte = |at: u32| (0..4).map(|i| pair(4 * at + i) << (2 * i)).sum();
            let bits: Vec<u8> = (0..2500).map(byte).collect();
            let mut parts = Parts::default();
            parts.split(&bits, 10_000).unwrap();
            let p = Probability::of(percent, 100);
            let arrays = [
                (&bits[..], 20_000, p),
                (&parts.x, 10_000, p.of_differing()),
                (&parts.y, 10_000 - count_ones(&parts.x, 10_000), p.among_equal()),
            ];
            for ((bits, len, p), published) in arrays.into_iter().zip(&row[1..]) {
                let ones = count_ones(bits, len);
                for ratio in
                    [f64::from(ones) / f64::from(len - ones), p.one() as f64 / p.zero() as f64]
                {
                    assert!((ratio - published).abs() < 0.000_051, "{percent}%: {ratio}");
                }
            }
        }
    }
}
