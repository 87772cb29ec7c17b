//! A list with room for one entry per byte value, which needs no allocation.

use std::ops::{Deref, DerefMut};

#[derive(Clone, Debug)]
pub(super) struct List<T> {
    entries: [T; 256],
    len: usize,
}

impl<T: Copy + Default> List<T> {
    #[inline]
    pub(super) fn new() -> Self {
        Self::with_len(0)
    }

    /// A list of `len` default entries.
    #[inline]
    pub(super) fn with_len(len: usize) -> Self {
        Self { entries: [T::default(); 256], len }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub(super) fn add(&mut self, entry: T) {
        self.entries[self.len] = entry;
        self.len += 1;
    }

    /// Adds `entry` if it is `wanted`, without a branch on that. The list must not be full.
    #[inline]
    pub(super) fn add_if(&mut self, wanted: bool, entry: T) {
        self.entries[self.len] = entry;
        self.len += usize::from(wanted);
    }

    /// Adds the first `count` of `entries`. Copying all 16 saves a loop whose end is hard to predict.
    #[inline]
    pub(super) fn add_first(&mut self, count: usize, entries: &[T]) {
        match (self.entries[self.len..].first_chunk_mut::<16>(), entries.first_chunk()) {
            (Some(place), Some(sixteen)) if count <= 16 => *place = *sixteen,
            _ => self.entries[self.len..][..count].copy_from_slice(&entries[..count]),
        }
        self.len += count;
    }
}

impl<T: Copy + Default> Default for List<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.entries[..self.len]
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.entries[..self.len]
    }
}
