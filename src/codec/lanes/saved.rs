//! Priors in a saved model.

use super::{GRADED_TOKENS, LaneSet, Prior};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// A word of two numbers.
pub(crate) fn halves(low: u16, high: u16) -> u32 {
    u32::from(low) | u32::from(high) << 16
}

/// Gives `put` the words of these lanes, which ascend.
pub(crate) fn save_priors<L>(lanes: &[(u8, Prior<L>)], put: &mut dyn FnMut(u32)) {
    for (lane, prior) in lanes {
        put(halves((*lane).into(), prior.wait));
        prior
            .shares
            .lasts
            .iter()
            .zip(prior.counts)
            .for_each(|(&last, count)| put(halves(last, count)));
    }
}

/// Reads what [`save_priors`] gave for this many lanes.
pub(crate) fn load_priors<L: LaneSet>(
    count: u32,
    next: &mut dyn FnMut() -> Result<u32>,
) -> Result<Buffer<(u8, Prior<L>)>> {
    let (mut lanes, mut budget) = (Buffer::<(u8, _)>::new(), Budget::new(None));
    for _ in 0..count {
        let head = next()?;
        let (lane, mut prior) =
            (head as u16, Prior { wait: (head >> 16) as u16, ..Prior::fresh(0) });
        for token in 0..GRADED_TOKENS {
            let word = next()?;
            (prior.shares.lasts[token], prior.counts[token]) = (word as u16, (word >> 16) as u16);
        }
        let is_next = usize::from(lane) < L::LANES
            && lanes.last().is_none_or(|last| u16::from(last.0) < lane);
        budget.push(
            &mut lanes,
            (lane as u8, prior.checked().filter(|_| is_next).ok_or(Error::Corrupt)?),
        )?;
    }
    Ok(lanes)
}
