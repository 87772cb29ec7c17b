//! Arrays on a heap of the caller's choice.

use crate::{Error, Result};
use allocator_api2::alloc::{Allocator, Global};
use allocator_api2::vec::{Drain, Vec};
use std::fmt;
use std::ops::{Deref, DerefMut, RangeBounds};
use std::panic::RefUnwindSafe;

// The bounds keep the handles Send, Sync and UnwindSafe.
type Source = &'static (dyn Allocator + Sync + RefUnwindSafe);

/// Where a handle's memory comes from. For the C ABI alone.
#[derive(Clone, Copy, Default)]
pub struct Heap(pub Option<Source>);

impl fmt::Debug for Heap {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.0.is_some() { "Caller" } else { "System" })
    }
}

impl PartialEq for Heap {
    fn eq(&self, other: &Self) -> bool {
        let address = |heap: &Self| heap.0.map(|source| std::ptr::from_ref(source).addr());
        address(self) == address(other)
    }
}

impl Eq for Heap {}

/// A vector that only a [`Budget`](super::Budget) can enlarge. The other methods panic
/// without room, where a `Vec` would allocate, and abort if that failed.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Buffer<T>(Vec<T, Source>);

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Buffer<T> {
    pub(crate) const fn new() -> Self {
        Self(Vec::new_in(&Global))
    }

    /// A buffer stays on the heap that first gives it room.
    pub(super) fn enlarge(&mut self, capacity: usize, heap: Heap) -> Result<()> {
        if let (0, Some(source)) = (self.capacity(), heap.0) {
            self.0 = Vec::new_in(source);
        }
        self.0.try_reserve_exact(capacity - self.len()).map_err(|_| Error::Memory)
    }

    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.0.capacity()
    }

    /// Unlike a slice's pointer, this stays valid across later writes, until the buffer is enlarged.
    pub(crate) fn as_ptr(&self) -> *const T {
        self.0.as_ptr()
    }

    /// The same for writing.
    pub(crate) fn as_mut_ptr(&mut self) -> *mut T {
        self.0.as_mut_ptr()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        assert!(self.len() < self.capacity());
        self.0.push(item);
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline(always)]
    pub(crate) fn pop_if(&mut self, is_due: impl FnOnce(&T) -> bool) -> Option<T> {
        if is_due(self.last()?) { self.pop() } else { None }
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    #[inline(always)]
    pub(crate) fn drain(&mut self, range: impl RangeBounds<usize>) -> Drain<'_, T, Source> {
        self.0.drain(range)
    }

    #[inline]
    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

impl<T: Clone> Buffer<T> {
    #[inline]
    pub(crate) fn resize(&mut self, len: usize, fill: T) {
        assert!(len <= self.capacity());
        self.0.resize(len, fill);
    }

    /// Adds `count` copies of `fill`, to be overwritten: unlike pushing, that vectorises.
    #[inline]
    pub(crate) fn add(&mut self, count: usize, fill: T) -> &mut [T] {
        let start = self.len();
        self.resize(start + count, fill);
        &mut self[start..]
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, items: &[T]) {
        if let Some(first) = items.first() {
            self.add(items.len(), first.clone()).clone_from_slice(items);
        }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Buffer<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
