//! The number of ones in a block, coded under its binomial distribution.

use super::probability::Probability;
use super::zeroed;
use crate::Result;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::memory::Buffer;

/// The weight of the likeliest count. Times a length and a probability, it fits 64 bits.
const MODE_WEIGHT: u64 = 1 << 20;

/// The last share stands for every count that has none.
const ESCAPE: u32 = SHARE_ONE - 1;

#[derive(Debug, Default)]
pub(super) struct CountModel {
    /// Count k owns the shares from `starts[k]` to `starts[k + 1]`.
    starts: Buffer<u32>,
}

impl CountModel {
    /// For blocks of `len` bits, at most 1024.
    pub(super) fn prepare(&mut self, len: u32, p: Probability) -> Result<()> {
        let starts = zeroed(&mut self.starts, len as usize + 2)?;
        let (shares, len) = (&mut starts[1..], u64::from(len));
        let mode = ((len + 1) * p.one() / Probability::CERTAIN).min(len);
        shares[mode as usize] = MODE_WEIGHT as u32;
        for k in mode..len {
            let weight = u64::from(shares[k as usize]) * (len - k) * p.one() / ((k + 1) * p.zero());
            shares[k as usize + 1] = weight as u32;
        }
        for k in (1..=mode).rev() {
            let weight = u64::from(shares[k as usize]) * k * p.zero() / ((len - k + 1) * p.one());
            shares[k as usize - 1] = weight as u32;
        }
        let total: u64 = shares.iter().map(|&weight| u64::from(weight)).sum();
        for share in shares.iter_mut() {
            *share = (u64::from(*share) * u64::from(ESCAPE) / total) as u32;
        }
        shares[mode as usize] += ESCAPE - shares.iter().sum::<u32>();
        for k in 1..shares.len() {
            shares[k] += shares[k - 1];
        }
        Ok(())
    }

    fn counts(&self) -> u64 {
        self.starts.len() as u64 - 1
    }

    #[inline]
    pub(super) fn encode(&self, writer: &mut Writer, count: u32) {
        let (start, end) = (self.starts[count as usize], self.starts[count as usize + 1]);
        if start < end {
            writer.put_share(start, end - start);
        } else {
            writer.put_share(ESCAPE, 1);
            writer.put_digit(count.into(), self.counts());
        }
    }

    #[inline]
    pub(super) fn decode(&self, reader: &mut Reader) -> u32 {
        let share = reader.peek_share();
        if share == ESCAPE {
            reader.take_share(ESCAPE, 1);
            return reader.get_digit(self.counts()) as u32;
        }
        let count = self.starts[1..].partition_point(|&end| end <= share);
        reader.take_share(self.starts[count], self.starts[count + 1] - self.starts[count]);
        count as u32
    }
}
