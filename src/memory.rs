//! Fallible allocation under a cap. All growth goes through here, so that
//! running out of memory is an error and never an abort.

use crate::{Error, Result};

/// The bytes that one handle may still allocate. Handles never shrink their
/// buffers, so nothing is given back.
#[derive(Debug)]
pub(crate) struct Budget {
    left: usize,
}

impl Budget {
    pub(crate) fn new(max_memory: Option<usize>) -> Self {
        Self { left: max_memory.unwrap_or(usize::MAX) }
    }

    /// Makes room for `total` elements in all.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, vec: &mut Vec<T>, total: usize) -> Result<()> {
        if total <= vec.capacity() { Ok(()) } else { self.enlarge(vec, total) }
    }

    /// Makes room for `more` elements after the last.
    #[inline]
    pub(crate) fn reserve_more<T>(&mut self, vec: &mut Vec<T>, more: usize) -> Result<()> {
        self.reserve(vec, vec.len() + more)
    }

    /// Lengthens `vec` to at least `len` elements; it is never shortened.
    #[inline]
    pub(crate) fn grow<T: Clone>(&mut self, vec: &mut Vec<T>, len: usize, fill: T) -> Result<()> {
        if len > vec.len() {
            self.reserve(vec, len)?;
            vec.resize(len, fill);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn push<T>(&mut self, vec: &mut Vec<T>, value: T) -> Result<()> {
        self.reserve_more(vec, 1)?;
        vec.push(value);
        Ok(())
    }

    pub(crate) fn collect<T>(&mut self, items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
        let mut vec = Vec::new();
        items.into_iter().try_for_each(|item| self.push(&mut vec, item))?;
        Ok(vec)
    }

    #[cold]
    fn enlarge<T>(&mut self, vec: &mut Vec<T>, total: usize) -> Result<()> {
        let element = size_of::<T>().max(1);
        let before = vec.capacity();
        let spare = self.left / element;
        if total - before > spare {
            return Err(Error::Limit);
        }
        // Doubling keeps growth linear; near the cap it leaves room for the other buffers.
        let capacity = total.max(before + before.min(spare / 4));
        vec.try_reserve_exact(capacity - vec.len()).map_err(|_| Error::Memory)?;
        self.left -= (capacity - before) * element;
        Ok(())
    }
}

/// Room for one value on the heap. `Box::new` would abort without memory.
#[derive(Debug)]
pub(crate) struct Boxed<T>(Vec<T>);

impl<T> Default for Boxed<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Boxed<T> {
    #[inline(always)]
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.first()
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()
    }

    #[inline(always)]
    pub(crate) fn get_or_build(
        &mut self,
        budget: &mut Budget,
        build: impl FnOnce(&mut Budget) -> Result<T>,
    ) -> Result<&mut T> {
        if self.0.is_empty() {
            self.build(budget, build)?;
        }
        Ok(&mut self.0[0])
    }

    /// If `build` fails, what it had allocated is gone, and so is given back.
    #[cold]
    fn build(
        &mut self,
        budget: &mut Budget,
        build: impl FnOnce(&mut Budget) -> Result<T>,
    ) -> Result<()> {
        budget.reserve(&mut self.0, 1)?;
        let left = budget.left;
        self.0.push(build(budget).inspect_err(|_| budget.left = left)?);
        Ok(())
    }
}

/// A vector of `len` copies of `fill`, for objects that have no cap of their own.
pub(crate) fn filled<T: Clone>(len: usize, fill: T) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    Budget::new(None).grow(&mut vec, len, fill)?;
    Ok(vec)
}
