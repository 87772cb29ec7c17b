//! The part of a trained model that serves blocks, and its saved form.

use super::classes::{Distribution, SETTLED};
use super::contexts::{OWN_KEYS, Row};
use super::gains::{self, Gain, Gains};
use super::lane_set::Prior;
use super::shape::SCALES;
use crate::codec::lanes::{halves, load_priors, save_priors};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BlockModel {
    /// The keys and the lanes that have learnt anything, ascending. There is at least one key.
    pub(super) rows: Buffer<Row>,
    pub(super) gains: Gains,
    pub(super) lanes: Buffer<(u8, Prior)>,
}

impl BlockModel {
    /// Gives each word of the saved form to `put`.
    pub(crate) fn save(&self, put: &mut dyn FnMut(u32)) {
        let used = |row: &Row| row.seen.iter().filter(|&&seen| seen > 0).count() as u32;
        put(self.rows.iter().map(used).sum());
        for row in &self.rows {
            for scale in (0..SCALES).filter(|&scale| row.seen[scale] > 0) {
                put(row.key * SCALES as u32 + scale as u32);
                let mut numbers = row.distributions[scale].0.map(|above| above as u16);
                // The last is always 0.
                numbers[15] = row.seen[scale].into();
                numbers.as_chunks().0.iter().for_each(|&[low, high]| put(halves(low, high)));
            }
        }
        self.gains
            .0
            .as_flattened()
            .as_flattened()
            .iter()
            .map(|gain| gain.sums())
            .for_each(|[low, high]| put(halves(low, high)));
        put(self.lanes.len() as u32);
        save_priors(&self.lanes, put);
    }

    /// Reads what [`BlockModel::save`] gave, for a model of this many contexts.
    pub(crate) fn load(next: &mut dyn FnMut() -> Result<u32>, contexts: u32) -> Result<Self> {
        let (mut rows, mut budget, mut before) = (Buffer::<Row>::new(), Budget::new(None), None);
        for _ in 0..next()? {
            let (number, mut above) = (next()?, [0; 16]);
            for pair in above.as_chunks_mut().0 {
                *pair = next().map(|word| [word as i16, (word >> 16) as i16])?;
            }
            let (key, scale) = (number / SCALES as u32, number as usize % SCALES);
            let seen = std::mem::take(&mut above[15]);
            let fits = before.replace(number) < Some(number)
                && key < OWN_KEYS + contexts
                && (1..=SETTLED.into()).contains(&seen);
            let distribution =
                Distribution(above).checked().filter(|_| fits).ok_or(Error::Corrupt)?;
            let mut row = rows.pop_if(|row| row.key == key).unwrap_or(Row::unused(key));
            (row.distributions[scale], row.seen[scale]) = (distribution, seen as u8);
            budget.push(&mut rows, row)?;
        }
        if rows.is_empty() {
            return Err(Error::Corrupt);
        }
        let mut gains = Gains::new(&gains::FIRST, &mut budget)?;
        for gain in gains.0.as_flattened_mut().as_flattened_mut() {
            let word = next()?;
            *gain = Gain::checked(word as u16, (word >> 16) as u16).ok_or(Error::Corrupt)?;
        }
        let count = next()?;
        Ok(Self { rows, gains, lanes: load_priors(count, next)? })
    }
}
