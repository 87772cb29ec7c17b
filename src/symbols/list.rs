//! A list with room for one entry per byte value, which needs no allocation.

use std::ops::{Deref, DerefMut};

#[derive(Clone)]
pub(super) struct List<T> {
    entries: [T; 256],
    len: usize,
}

impl<T: Copy + Default> List<T> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { entries: [T::default(); 256], len: 0 }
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

    #[inline]
    pub(super) fn add_all(&mut self, entries: &[T]) {
        self.entries[self.len..][..entries.len()].copy_from_slice(entries);
        self.len += entries.len();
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
