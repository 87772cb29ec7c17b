//! How many values each lane of a segment has. Neighbours are alike, so the bit length of each
//! is sent as a step from the one before.

use super::MAX_SEGMENT;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::log::bit_length;

const LONGEST: u32 = MAX_SEGMENT.ilog2() + 1;

/// Most lanes are empty, in long runs.
fn change_shares(before: u32) -> u32 {
    if before == 0 { SHARE_ONE / 32 } else { SHARE_ONE / 4 * 3 }
}

pub(crate) fn write(writer: &mut Writer, lengths: &[u32]) {
    let mut before = 0;
    for &length in lengths {
        let bits = bit_length(length);
        writer.put_flag(bits != before, change_shares(before));
        if bits != before && before == 0 {
            writer.put_digit(u64::from(bits - 1), LONGEST.into());
        } else if bits != before {
            let step = bits.abs_diff(before);
            writer.put_bits(u64::from(bits > before) | 1 << step, step + 1);
        }
        writer.put_bits(length.into(), bits.saturating_sub(1));
        before = bits;
    }
}

/// Returns the sum, unless the lengths are damaged.
pub(crate) fn read(reader: &mut Reader, lengths: &mut [u32]) -> Option<usize> {
    let (mut bits, mut sum) = (0, 0);
    for length in lengths {
        if reader.get_flag(change_shares(bits)) {
            bits = if bits == 0 {
                reader.get_digit(LONGEST.into()) as u32 + 1
            } else {
                let is_up = reader.get_bits(1) == 1;
                let step = (1..=LONGEST).find(|_| reader.get_bits(1) == 1)?;
                Some(if is_up { bits + step } else { bits.checked_sub(step)? })
                    .filter(|&bits| bits <= LONGEST)?
            };
        }
        *length = 1 << bits >> 1 | reader.get_bits(bits.saturating_sub(1)) as u32;
        sum += *length as usize;
    }
    (1..=MAX_SEGMENT).contains(&sum).then_some(sum)
}
