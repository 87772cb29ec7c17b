//! Trained models, and their saved form.

use super::estimator::Estimator;
use crate::memory::Budget;
use crate::{Error, MAX_CONTEXTS, Result};
use std::iter::once;

const MAGIC: [u8; 4] = *b"QICm";
const VERSION: u32 = 1;
/// Magic, version, contexts and the number of entries.
const HEAD_WORDS: usize = 4;
/// The context, and its estimator's three numbers.
const ENTRY_WORDS: usize = 4;

/// What the adaptive model has learnt. Handles that start from the same one code
/// short packets without first paying to learn. Immutable, so threads may share it.
#[derive(Debug, PartialEq, Eq)]
pub struct TrainedModel {
    contexts: u32,
    /// The contexts that have learnt anything, ascending.
    entries: Vec<(u32, Estimator)>,
}

impl TrainedModel {
    pub(super) fn from_states(states: impl ExactSizeIterator<Item = Estimator>) -> Result<Self> {
        let mut model = Self { contexts: states.len() as u32, entries: Vec::new() };
        let mut budget = Budget::new(None);
        for entry in (0..).zip(states).filter(|(_, state)| *state != Estimator::FRESH) {
            budget.push(&mut model.entries, entry)?;
        }
        Ok(model)
    }

    pub(super) fn copy_to(&self, states: &mut [Estimator]) {
        states.fill(Estimator::FRESH);
        for &(context, state) in &self.entries {
            states[context as usize] = state;
        }
    }

    /// The number of contexts of the handles that it fits.
    pub fn contexts(&self) -> u32 {
        self.contexts
    }

    /// The bytes that [`TrainedModel::save`] writes.
    pub fn saved_size(&self) -> usize {
        4 * (HEAD_WORDS + ENTRY_WORDS * self.entries.len() + 1)
    }

    /// Writes the model with a version and a checksum, and returns its size.
    pub fn save(&self, target: &mut [u8]) -> Result<usize> {
        let needed = self.saved_size();
        let (body, checksum) =
            target.get_mut(..needed).ok_or(Error::Buffer { needed })?.split_at_mut(needed - 4);
        let head = [u32::from_le_bytes(MAGIC), VERSION, self.contexts, self.entries.len() as u32];
        let entries =
            self.entries.iter().flat_map(|&(context, state)| once(context).chain(state.numbers()));
        for (place, word) in body.as_chunks_mut().0.iter_mut().zip(head.into_iter().chain(entries))
        {
            *place = word.to_le_bytes();
        }
        checksum.copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        Ok(needed)
    }

    /// Reads exactly what [`TrainedModel::save`] wrote.
    pub fn load(saved: &[u8]) -> Result<Self> {
        let (body, checksum) = saved.split_last_chunk().ok_or(Error::Corrupt)?;
        if !body.starts_with(&MAGIC) || crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
            return Err(Error::Corrupt);
        }
        let (words, loose_bytes) = body.as_chunks::<4>();
        let (head, words) = words.split_first_chunk::<HEAD_WORDS>().ok_or(Error::Corrupt)?;
        let [_, version, contexts, count] = head.map(u32::from_le_bytes);
        if version != VERSION {
            return Err(Error::Version);
        }
        let (entries, loose_words) = words.as_chunks::<ENTRY_WORDS>();
        if !loose_bytes.is_empty()
            || !loose_words.is_empty()
            || entries.len() != count as usize
            || contexts > MAX_CONTEXTS
        {
            return Err(Error::Corrupt);
        }
        let mut model = Self { contexts, entries: Vec::new() };
        Budget::new(None).reserve(&mut model.entries, entries.len())?;
        let mut least = 0;
        for entry in entries {
            let [context, numbers @ ..] = entry.map(u32::from_le_bytes);
            let state = Estimator::of_numbers(numbers).ok_or(Error::Corrupt)?;
            if !(least..contexts).contains(&context) {
                return Err(Error::Corrupt);
            }
            model.entries.push((context, state));
            least = context + 1;
        }
        Ok(model)
    }
}
