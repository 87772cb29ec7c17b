//! The quick path of values that are coded in order, here and in `qic/inline_values.h`.
//!
//! The full path copies the reader's state and each lane's shares here, and allows a number of values.
//! The quick path notes their tokens, from which the lanes learn when the full path takes over.

use super::classes::Prior;
use super::magnitude::LANES;
use super::tokens::SPANS;
use crate::codec::lanes::TOTAL;
use crate::engine::stream::{Cursor, Reader};
use bytemuck::{Pod, Zeroable};

/// The most values between two calls of the full path.
const MAX_NOTED: usize = 256;
/// The bytes around a section that those may read: two for each value, and a word.
pub(crate) const MARGIN: usize = 2 * MAX_NOTED + 16;

/// The tokens that it serves. Their values fit a signed byte, negated or not.
const TOKENS: usize = 46;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InlineShares {
    /// The first part of each token; the last is the end of those that are served.
    starts: [u16; TOKENS + 2],
    /// By the top byte of a part, the first token that may own it.
    hints: [u8; 256 + 32],
}

/// The values of a token: the one nearest zero, xor `width` raw bits.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct InlineSpan {
    nearest: i16,
    mask: u8,
    width: u8,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InOrderState {
    cursor: Cursor,
    /// The tokens noted so far, and the most that there may be.
    count: u32,
    limit: u32,
    spans: [InlineSpan; TOKENS + 2],
    /// The values that each lane may still give. An unused context leads to one that has none.
    quotas: [u16; 320],
    /// A lane above a token.
    noted: [u16; MAX_NOTED],
}

impl InOrderState {
    pub(super) fn init(&mut self) {
        self.spans = std::array::from_fn(|token| {
            let span = SPANS[token];
            InlineSpan {
                nearest: span.value(0) as i16,
                mask: (1 << span.width) - 1,
                width: span.width as u8,
            }
        });
    }

    /// Takes over the state of a reader that has not passed the end of its section.
    pub(super) fn take_over(&mut self, reader: &Reader) {
        (self.cursor, self.count, self.limit) = (reader.cursor(), 0, MAX_NOTED as u32);
    }

    /// Gives the reader its state back, if it is here, and returns the noted lanes and tokens.
    pub(super) fn hand_back(
        &mut self,
        reader: &mut Reader,
    ) -> impl Iterator<Item = [u8; 2]> + use<'_> {
        if std::mem::take(&mut self.limit) > 0 {
            reader.resume(self.cursor);
        }
        self.noted[..std::mem::take(&mut self.count) as usize]
            .iter()
            .map(|entry| entry.to_be_bytes())
    }

    /// Opens a lane to the quick path until just before its shares change.
    #[inline(always)]
    pub(super) fn open_lane(&mut self, lane: usize, prior: &Prior, shares: &mut InlineShares) {
        // A lane that still had a quota has not changed.
        if std::mem::replace(&mut self.quotas[lane], prior.wait - 1) > 0 {
            return;
        }
        let mut starts = [0; TOKENS + 2];
        starts[1..].iter_mut().zip(&prior.shares.lasts).for_each(|(start, last)| *start = last + 1);
        starts[TOKENS + 1] = starts[TOKENS];

        if starts != shares.starts {
            shares.starts = starts;
            // A later token overwrites what one spills. Few are wide, and most of those come first.
            let mut hints = [0; 512];
            for token in 1..TOKENS {
                let [from, to] =
                    [token, token + 1].map(|token| usize::from(starts[token]).div_ceil(256));
                if from == 256 {
                    break;
                } else if token < 4 || to > from + 32 {
                    hints[from..][..256].fill(token as u8);
                } else {
                    hints[from..][..32].fill(token as u8);
                }
            }
            shares.hints[..256].copy_from_slice(&hints[..256]);
        }
    }

    /// Closes every lane, since they are about to change.
    pub(super) fn close_lanes(&mut self) {
        self.quotas[..LANES].fill(0);
    }

    /// The value that a lane holds next. If there is none, nothing has changed.
    #[inline(always)]
    pub(super) fn try_get(
        &mut self,
        lane: usize,
        shares: &[InlineShares],
        reader: &Reader,
    ) -> Option<i32> {
        let quota =
            self.quotas.get_mut(lane).filter(|quota| **quota > 0 && self.count < self.limit)?;
        let (InlineShares { starts, hints }, part) =
            (shares.get(lane)?, self.cursor.peek_part(TOTAL));
        if part >= starts[TOKENS + 1].into() {
            return None;
        }
        let mut token = usize::from(hints[part as usize >> 8]);
        while u64::from(starts[token + 1]) <= part {
            token += 1;
        }
        self.cursor.take_part(
            reader,
            starts[token].into(),
            (starts[token + 1] - starts[token]).into(),
            TOTAL,
        );
        self.noted[self.count as usize % MAX_NOTED] = (lane << 8 | token) as u16;
        (*quota, self.count) = (*quota - 1, self.count + 1);
        let span = self.spans[token];
        Some(i32::from(span.nearest) ^ self.cursor.get_bits(reader, span.width.into()) as i32)
    }
}
