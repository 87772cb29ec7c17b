//! Distributions of tokens.

use crate::engine::kernels::count_below;
use crate::engine::stream::{ReadBurst, Reader};
use std::hint::select_unpredictable;

pub(crate) const TOTAL: u32 = 1 << 16;

/// How a lane's numbers become tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    /// A token for each small value, and for ever wider ranges beyond.
    Graded,
    /// A token for each of the 255 folded values from `first` on, and an escape for all others.
    Exact { first: u32 },
}

pub(crate) const GRADED_TOKENS: usize = 128;

impl Alphabet {
    pub(crate) const fn len(self) -> usize {
        match self {
            Self::Graded => GRADED_TOKENS,
            Self::Exact { .. } => 256,
        }
    }
}

/// How the tokens of an alphabet share [`TOTAL`] parts. Each has at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shares {
    pub(crate) alphabet: Alphabet,
    /// The last part of each token; `u16::MAX` from the alphabet's last on.
    pub(crate) lasts: [u16; 256],
}

impl Shares {
    /// Every byte alike.
    pub(crate) const FLAT: Self = {
        let (mut lasts, mut token) = ([0; 256], 0);
        while token < 256 {
            lasts[token] = (256 * token + 255) as u16;
            token += 1;
        }
        Self { alphabet: Alphabet::Exact { first: 0 }, lasts }
    };

    /// From the running sums of the tokens' weights, of which the last is at least 2^16.
    pub(crate) const fn of_sums(alphabet: Alphabet, sums: &[u32]) -> Self {
        let mut shares = Self { alphabet, lasts: [u16::MAX; 256] };
        shares.renew(sums);
        shares
    }

    #[inline(always)]
    pub(crate) const fn renew(&mut self, sums: &[u32]) {
        let last = sums.len() - 1;
        let factor = (((TOTAL as u64 - sums.len() as u64) << 32) / sums[last] as u64) as u32;
        let mut token = 0;
        while token <= last {
            self.lasts[token] = token as u16 + ((sums[token] as u64 * factor as u64) >> 32) as u16;
            token += 1;
        }
        self.lasts[last] = u16::MAX;
    }

    /// From stored numbers, unless they leave a token without a part.
    pub(crate) fn checked(self) -> Option<Self> {
        let (used, rest) = self.lasts.split_at(self.alphabet.len() - 1);
        let ascends = self.lasts[..=used.len()].is_sorted_by(|a, b| a < b);
        (ascends && rest.iter().all(|&last| last == u16::MAX)).then_some(self)
    }

    /// The parts of the tokens before this one, for a token up to 256.
    #[inline(always)]
    pub(crate) fn start(&self, token: usize) -> u32 {
        let before = u32::from(self.lasts[token.wrapping_sub(1) % 256]);
        if token == 0 { 0 } else { before + 1 }
    }

    /// The first part of a token, and how many it has.
    #[inline(always)]
    pub(crate) fn parts(&self, token: u8) -> (u32, u32) {
        // The entry before the first is the last of all, and one more than that wraps to 0.
        let start = self.lasts[usize::from(token.wrapping_sub(1))].wrapping_add(1);
        (start.into(), u32::from(self.lasts[usize::from(token)].wrapping_sub(start)) + 1)
    }

    /// The token that owns `part`.
    #[inline(always)]
    pub(crate) fn owner(&self, part: u32) -> u8 {
        let part = part as u16;
        let runs = self.lasts.as_chunks::<32>().0;
        let mut run = 0;
        while run < 7 && runs[run][31] < part {
            run += 1;
        }
        (32 * run + count_below(&runs[run], part)) as u8
    }

    #[inline(always)]
    pub(crate) fn read_in_burst(&self, burst: &mut ReadBurst) -> u8 {
        let token = self.owner(burst.peek_part(TOTAL));
        let (start, size) = self.parts(token);
        burst.take_part(start, size, TOTAL);
        token
    }

    /// The same where most tokens are below 4. Those need no division.
    #[inline(always)]
    pub(crate) fn read_small_token(&self, burst: &mut ReadBurst) -> u8 {
        let (offset, range, _) = burst.place();
        let step = range / u64::from(TOTAL);
        let ends: [u64; 4] = std::array::from_fn(|token| step * (u64::from(self.lasts[token]) + 1));
        if offset >= ends[3] {
            return self.read_in_burst(burst);
        }
        let (mut token, mut start, mut end) = (0, 0, ends[0]);
        for next in 1..4 {
            let is_past = offset >= ends[next - 1];
            token += u8::from(is_past);
            start = select_unpredictable(is_past, ends[next - 1], start);
            end = select_unpredictable(is_past, ends[next], end);
        }
        burst.narrow(start, end - start);
        token
    }

    #[inline(always)]
    pub(crate) fn read_token(&self, reader: &mut Reader) -> u8 {
        let token = self.owner(reader.peek_part(TOTAL));
        let (start, size) = self.parts(token);
        reader.take_part(start, size, TOTAL);
        token
    }
}
