//! The values that an encoder has taken in, and not yet written.

use super::tokens::{fold, unfold};
use crate::Result;
use crate::engine::kernels::vectorised;
use crate::memory::{Budget, Buffer};

/// The byte of a value whose folded form is this or more.
pub(super) const LARGE: u8 = 255;

/// A value and what it is sorted by: its context, or its lane if that is known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    pub(super) key: u32,
    pub(super) value: i32,
}

#[derive(Debug, Default)]
pub(super) struct Log {
    /// Each key, above the byte of its folded value.
    entries: Buffer<u32>,
    /// Those whose byte is [`LARGE`] again, in full.
    large: Buffer<Pair>,
}

/// A place in the log.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) len: usize,
    large: usize,
}

/// A part of the log.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run<'a> {
    pub(super) entries: &'a [u32],
    pub(super) large: &'a [Pair],
}

#[inline(always)]
fn entry(key: u32, byte: u8) -> u32 {
    key << 8 | u32::from(byte)
}

impl Log {
    pub(super) fn end(&self) -> Place {
        Place { len: self.entries.len(), large: self.large.len() }
    }

    pub(super) fn since(&self, place: Place) -> Run<'_> {
        Run { entries: &self.entries[place.len..], large: &self.large[place.large..] }
    }

    pub(super) fn between(&self, from: Place, to: Place) -> Run<'_> {
        Run { entries: &self.entries[from.len..to.len], large: &self.large[from.large..to.large] }
    }

    pub(super) fn all(&self) -> Run<'_> {
        self.since(Place::default())
    }

    pub(super) fn truncate(&mut self, place: Place) {
        self.entries.truncate(place.len);
        self.large.truncate(place.large);
    }

    /// Drops all but a run at the end, of these lengths.
    pub(super) fn keep_last(&mut self, kept: Place) {
        self.entries.drain(..self.entries.len() - kept.len);
        self.large.drain(..self.large.len() - kept.large);
    }

    #[inline(always)]
    pub(super) fn reserve_more(&mut self, count: usize, budget: &mut Budget) -> Result<()> {
        budget.reserve_more(&mut self.large, count)?;
        budget.reserve_more(&mut self.entries, count)
    }

    /// Adds a value for which there is room.
    #[inline(always)]
    pub(super) fn push(&mut self, pair: Pair) {
        let byte = fold(pair.value).min(LARGE.into()) as u8;
        self.entries.push(entry(pair.key, byte));
        if byte == LARGE {
            self.large.push(pair);
        }
    }

    /// Adds values under their contexts.
    pub(super) fn extend_as_they_are<C: Copy + Into<u32>>(
        &mut self,
        values: (&[C], &[i32]),
        budget: &mut Budget,
    ) -> Result<()> {
        vectorised(
            #[inline(always)]
            || self.extend(values, Into::into, budget),
        )
    }

    /// Adds keys and values of which none is large.
    #[inline(always)]
    pub(super) fn extend_small<'a>(
        &mut self,
        pairs: impl ExactSizeIterator<Item = (&'a u16, i32)>,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.reserve_more(&mut self.entries, pairs.len())?;
        for (place, (&key, value)) in self.entries.add(pairs.len(), 0).iter_mut().zip(pairs) {
            *place = u32::from(key) << 8 | fold(value);
        }
        Ok(())
    }

    /// Adds values under the keys that `key_of` gives their contexts.
    #[inline(always)]
    pub(super) fn extend<C: Copy>(
        &mut self,
        (contexts, values): (&[C], &[i32]),
        key_of: impl Fn(C) -> u32,
        budget: &mut Budget,
    ) -> Result<()> {
        self.reserve_more(values.len(), budget)?;
        let pairs = contexts
            .iter()
            .zip(values)
            .map(|(&context, &value)| Pair { key: key_of(context), value });
        // Without a branch or a minimum, so that it vectorises. A large value is put right afterwards.
        let (mut all, added) = (0, self.entries.add(pairs.len(), 0));
        for (place, pair) in added.iter_mut().zip(pairs.clone()) {
            let folded = fold(pair.value);
            all |= folded | folded.wrapping_add(1);
            *place = pair.key << 8 | folded;
        }
        if all > LARGE.into() {
            for (place, pair) in added.iter_mut().zip(pairs) {
                if fold(pair.value) >= LARGE.into() {
                    *place = entry(pair.key, LARGE);
                    self.large.push(pair);
                }
            }
        }
        Ok(())
    }
}

impl<'a> Run<'a> {
    pub(super) fn len(self) -> usize {
        self.entries.len()
    }

    pub(super) fn lengths(self) -> Place {
        Place { len: self.len(), large: self.large.len() }
    }

    pub(super) fn split_at(self, len: usize) -> (Self, Self) {
        let (first, rest) = self.entries.split_at(len);
        let count = |entries: &[u32]| entries.iter().filter(|&&entry| entry as u8 == LARGE).count();
        let large = if rest.len() < len { self.large.len() - count(rest) } else { count(first) };
        let large = self.large.split_at(large);
        (Self { entries: first, large: large.0 }, Self { entries: rest, large: large.1 })
    }

    #[inline(always)]
    pub(super) fn pairs(self) -> impl Iterator<Item = Pair> + 'a {
        let mut large = self.large.iter();
        self.entries.iter().map(move |&entry| match entry as u8 {
            LARGE => large.next().copied().unwrap_or_default(),
            byte => Pair { key: entry >> 8, value: unfold(byte.into()) },
        })
    }
}
