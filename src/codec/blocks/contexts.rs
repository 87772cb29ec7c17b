//! The distributions of classes: one for each context and scale, for the contexts that are in use.

use super::classes::{Distribution, SETTLED};
use super::shape::{CLASSES, SCALES, class_count};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// The key of what all contexts teach while they are young. A new one starts from it.
pub(super) const COMMON: u32 = 0;
/// A distribution is young for this many classes.
const YOUNG: u8 = 32;
/// The keys below this are the library's own.
pub(super) const OWN_KEYS: u32 = 1 + CLASSES as u32;

/// The key of a caller's context, unchecked.
#[inline(always)]
pub(super) fn key_of(context: u32) -> u64 {
    u64::from(context) + u64::from(OWN_KEYS)
}

/// The key of a block's later tile. The tile before says more of it than the context does.
pub(super) fn key_after(class: usize) -> u32 {
    1 + class as u32
}

/// What one key has learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(super) struct Row {
    pub(super) distributions: [Distribution; SCALES],
    /// The classes that each has had, up to [`SETTLED`]. One that has had none is not in use.
    pub(super) seen: [u8; SCALES],
    pub(super) key: u32,
}

static EVEN: [Distribution; SCALES] = {
    let (mut all, mut scale) = ([Distribution::even(1); SCALES], 0);
    while scale < SCALES {
        all[scale] = Distribution::even(class_count(scale));
        scale += 1;
    }
    all
};

impl Row {
    pub(super) fn unused(key: u32) -> Self {
        Self { distributions: EVEN, seen: [0; SCALES], key }
    }
}

/// What undoes the learning of one distribution.
#[derive(Clone, Copy, Debug)]
pub(super) struct Undo {
    place: u32,
    scale: u8,
    seen: u8,
    distribution: Distribution,
}

#[derive(Debug)]
pub(super) struct Contexts {
    /// The place of each key in `rows`; outside them if it has none.
    places: Buffer<u32>,
    rows: Buffer<Row>,
    /// Where a trained model starts keys, in their order.
    pub(super) trained: Buffer<Row>,
}

impl Contexts {
    pub(super) fn new(contexts: u32, budget: &mut Budget) -> Result<Self> {
        let mut this = Self { places: Buffer::new(), rows: Buffer::new(), trained: Buffer::new() };
        budget.grow(&mut this.places, (OWN_KEYS + contexts) as usize, u32::MAX).map(|()| this)
    }

    /// The key of a caller's context.
    #[inline(always)]
    pub(super) fn key(&self, context: u32) -> Result<u32> {
        let key = key_of(context);
        if key < self.places.len() as u64 { Ok(key as u32) } else { Err(Error::Argument) }
    }

    pub(super) fn forget(&mut self) {
        self.rows.drain(..).for_each(|row| self.places[row.key as usize] = u32::MAX);
    }

    /// The row of a key that is in use or was trained.
    #[inline(always)]
    fn known(&self, key: u32) -> Option<&Row> {
        self.rows.get(self.places[key as usize] as usize).or_else(|| {
            self.trained.binary_search_by_key(&key, |row| row.key).ok().map(|i| &self.trained[i])
        })
    }

    /// The distribution that the next class would find.
    #[inline(always)]
    pub(super) fn peek(&self, key: u32, scale: usize) -> &Distribution {
        let own = self.known(key).filter(|row| row.seen[scale] > 0);
        &own.or_else(|| self.known(COMMON)).map_or(&EVEN, |row| &row.distributions)[scale]
    }

    /// The quick path: a distribution that is no longer young, and the classes that it has had.
    /// The key may be out of range.
    #[inline(always)]
    pub(super) fn grown(&mut self, key: u64, scale: usize) -> Option<(&mut Distribution, &mut u8)> {
        let row = self.rows.get_mut(*self.places.get(usize::try_from(key).ok()?)? as usize)?;
        (row.seen[scale] >= YOUNG).then(|| (&mut row.distributions[scale], &mut row.seen[scale]))
    }

    /// The full path. `journal`, if there is one, gets what undoes it.
    #[inline(always)]
    pub(super) fn learn(
        &mut self,
        (key, scale): (u32, usize),
        class: usize,
        mut journal: Option<&mut Buffer<Undo>>,
        budget: &mut Budget,
    ) -> Result<()> {
        for key in [key, COMMON] {
            let distribution = *self.peek(key, scale);
            if self.places[key as usize] == u32::MAX {
                self.add(key, budget)?;
            }
            let place = self.places[key as usize];
            let row = &mut self.rows[place as usize];
            let (own, seen) = (&mut row.distributions[scale], &mut row.seen[scale]);
            if let Some(journal) = &mut journal {
                budget.push(
                    journal,
                    Undo { place, scale: scale as u8, seen: *seen, distribution: *own },
                )?;
            }
            let was_young = *seen < YOUNG;
            *own = distribution;
            update((own, seen), class);
            if !was_young {
                break;
            }
        }
        Ok(())
    }

    #[cold]
    fn add(&mut self, key: u32, budget: &mut Budget) -> Result<()> {
        let row = self.known(key).copied().unwrap_or(Row::unused(key));
        budget.push(&mut self.rows, row)?;
        self.places[key as usize] = self.rows.len() as u32 - 1;
        Ok(())
    }

    /// Undoes the last learning, given in its order.
    pub(super) fn undo(&mut self, journal: &[Undo]) {
        for undo in journal.iter().rev() {
            let (row, scale) = (&mut self.rows[undo.place as usize], usize::from(undo.scale));
            (row.distributions[scale], row.seen[scale]) = (undo.distribution, undo.seen);
        }
    }

    pub(super) fn reserve_for_copy(&mut self, source: &Self, budget: &mut Budget) -> Result<()> {
        budget.reserve(&mut self.rows, source.rows.len())
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        self.forget();
        self.rows.extend_from_slice(&source.rows);
        (0..).zip(&self.rows).for_each(|(place, row)| self.places[row.key as usize] = place);
    }

    /// The rows that know anything, by key.
    pub(super) fn snapshot(&self) -> Result<Buffer<Row>> {
        let untouched = self.trained.iter().filter(|row| self.places[row.key as usize] == u32::MAX);
        let known = self.rows.iter().chain(untouched).filter(|row| row.seen != [0; SCALES]);
        let mut rows = Budget::new(None).collect(known.copied())?;
        rows.sort_unstable_by_key(|row| row.key);
        Ok(rows)
    }
}

#[inline(always)]
pub(super) fn update((distribution, seen): (&mut Distribution, &mut u8), class: usize) {
    distribution.learn(class, *seen);
    *seen += u8::from(*seen < SETTLED);
}
