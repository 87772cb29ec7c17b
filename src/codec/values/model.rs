//! The part of a trained model that serves values, and its saved form.

use super::classes::Prior;
use super::magnitude::{Cell, Recent};
use crate::codec::lanes::{Alphabet, MAX_LANES, Shares, halves, load_priors, save_priors};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ValueModel {
    Learnt(Learnt),
    Given(Given),
}

/// A state of the running magnitudes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Learnt {
    pub(super) recent: Recent,
    /// The contexts and the lanes that have learnt anything, ascending.
    pub(super) cells: Buffer<(u32, Cell)>,
    pub(super) lanes: Buffer<(u8, Prior)>,
}

/// The caller's histograms.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Given {
    pub(super) lane_of: Buffer<u8>,
    pub(super) lanes: Buffer<Shares>,
}

const NONE: u32 = 0;
const LEARNT: u32 = 1;
const GIVEN: u32 = 2;

fn require<T>(checked: Option<T>) -> Result<T> {
    checked.ok_or(Error::Corrupt)
}

impl ValueModel {
    /// Gives each word of the saved form to `put`.
    pub(crate) fn save(model: Option<&Self>, put: &mut dyn FnMut(u32)) {
        let mut put_all = |words: &[u32]| words.iter().for_each(|&word| put(word));
        match model {
            None => put_all(&[NONE]),
            Some(Self::Learnt(Learnt { recent, cells, lanes })) => {
                put_all(&[LEARNT, recent.0, cells.len() as u32, lanes.len() as u32]);
                for &(context, cell) in cells {
                    put_all(&[context, cell.0 as u32, (cell.0 >> 32) as u32]);
                }
                save_priors(lanes, put);
            }
            Some(Self::Given(Given { lane_of, lanes })) => {
                put_all(&[GIVEN, lanes.len() as u32]);
                for Shares { alphabet, lasts } in lanes {
                    put_all(&match alphabet {
                        Alphabet::Graded => [0, 0],
                        Alphabet::Exact { first } => [1, *first],
                    });
                    lasts
                        .as_chunks()
                        .0
                        .iter()
                        .for_each(|&[low, high]| put_all(&[halves(low, high)]));
                }
                for lanes in lane_of.chunks(4) {
                    put_all(&[lanes
                        .iter()
                        .rev()
                        .fold(0, |word, &lane| word << 8 | u32::from(lane))]);
                }
            }
        }
    }

    /// Reads what [`ValueModel::save`] gave, for a model of this many contexts.
    pub(crate) fn load(
        next: &mut dyn FnMut() -> Result<u32>,
        contexts: u32,
    ) -> Result<Option<Self>> {
        match next()? {
            NONE => Ok(None),
            LEARNT => Learnt::load(next, contexts).map(Self::Learnt).map(Some),
            GIVEN => Given::load(next, contexts).map(Self::Given).map(Some),
            _ => Err(Error::Corrupt),
        }
    }
}

impl Learnt {
    fn load(next: &mut dyn FnMut() -> Result<u32>, contexts: u32) -> Result<Self> {
        let (recent, cell_count, lane_count) =
            (require(Recent(next()?).checked())?, next()?, next()?);
        let (mut model, mut budget) =
            (Self { recent, cells: Buffer::new(), lanes: Buffer::new() }, Budget::new(None));
        for _ in 0..cell_count {
            let (context, cell) =
                (next()?, Cell(u64::from(next()?) | u64::from(next()?) << 32).checked());
            let is_next =
                context < contexts && model.cells.last().is_none_or(|last| last.0 < context);
            budget.push(&mut model.cells, (context, require(cell.filter(|_| is_next))?))?;
        }
        model.lanes = load_priors(lane_count, next)?;
        Ok(model)
    }
}

impl Given {
    fn load(next: &mut dyn FnMut() -> Result<u32>, contexts: u32) -> Result<Self> {
        let count =
            require(Some(next()? as usize).filter(|count| (1..=MAX_LANES).contains(count)))?;
        let (mut model, mut budget) =
            (Self { lane_of: Buffer::new(), lanes: Buffer::new() }, Budget::new(None));
        for _ in 0..count {
            let alphabet = match [next()?, next()?] {
                [0, 0] => Alphabet::Graded,
                [1, first] => Alphabet::Exact { first },
                _ => return Err(Error::Corrupt),
            };
            let mut shares = Shares { alphabet, lasts: [0; 256] };
            for pair in shares.lasts.as_chunks_mut().0 {
                *pair = next().map(|word| [word as u16, (word >> 16) as u16])?;
            }
            budget.push(&mut model.lanes, require(shares.checked())?)?;
        }
        for first in (0..contexts).step_by(4) {
            for (context, lane) in (first..).zip(next()?.to_le_bytes()) {
                require(
                    (usize::from(lane) < if context < contexts { count } else { 1 }).then_some(()),
                )?;
                budget.push(&mut model.lane_of, lane)?;
            }
        }
        model.lane_of.truncate(contexts as usize);
        Ok(model)
    }
}
