//! Fallible allocation under a cap. All growth goes through here, so that
//! running out of memory is an error and never an abort.

mod buffer;

pub(crate) use buffer::Buffer;
pub use buffer::Heap;

use crate::{Error, Result};

/// The bytes that one handle may still allocate. Handles never shrink their
/// buffers, so nothing is given back.
#[derive(Debug)]
pub(crate) struct Budget {
    left: usize,
    heap: Heap,
}

impl Budget {
    pub(crate) fn new(max_memory: Option<usize>) -> Self {
        Self::on(Heap::default(), max_memory)
    }

    pub(crate) fn on(heap: Heap, max_memory: Option<usize>) -> Self {
        Self { left: max_memory.unwrap_or(usize::MAX), heap }
    }

    /// Makes room for `total` elements in all.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, buffer: &mut Buffer<T>, total: usize) -> Result<()> {
        if total <= buffer.capacity() { Ok(()) } else { self.enlarge(buffer, total, usize::MAX) }
    }

    /// The same for a buffer that will never need more than `most`.
    pub(crate) fn reserve_within<T>(
        &mut self,
        buffer: &mut Buffer<T>,
        total: usize,
        most: usize,
    ) -> Result<()> {
        if total <= buffer.capacity() { Ok(()) } else { self.enlarge(buffer, total, most) }
    }

    /// Makes room for `more` elements after the last.
    #[inline]
    pub(crate) fn reserve_more<T>(&mut self, buffer: &mut Buffer<T>, more: usize) -> Result<()> {
        self.reserve(buffer, buffer.len() + more)
    }

    /// Lengthens `buffer` to at least `len` elements; it is never shortened.
    #[inline]
    pub(crate) fn grow<T: Clone>(
        &mut self,
        buffer: &mut Buffer<T>,
        len: usize,
        fill: T,
    ) -> Result<()> {
        if len > buffer.len() {
            self.reserve(buffer, len)?;
            buffer.resize(len, fill);
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn push<T>(&mut self, buffer: &mut Buffer<T>, value: T) -> Result<()> {
        self.reserve_more(buffer, 1)?;
        buffer.push(value);
        Ok(())
    }

    pub(crate) fn collect<T>(&mut self, items: impl IntoIterator<Item = T>) -> Result<Buffer<T>> {
        let mut buffer = Buffer::new();
        items.into_iter().try_for_each(|item| self.push(&mut buffer, item))?;
        Ok(buffer)
    }

    #[cold]
    fn enlarge<T>(&mut self, buffer: &mut Buffer<T>, total: usize, most: usize) -> Result<()> {
        let element = size_of::<T>().max(1);
        let before = buffer.capacity();
        let spare = self.left / element;
        if total - before > spare {
            return Err(Error::Limit);
        }
        // Doubling keeps growth linear; near the cap it leaves room for the other buffers.
        let capacity = total.max(most.min(before + before.min(spare / 4)));
        buffer.enlarge(capacity, self.heap)?;
        self.left -= (capacity - before) * element;
        Ok(())
    }
}

/// Room for one value on the heap. `Box::new` would abort without memory.
#[derive(Debug)]
pub(crate) struct Boxed<T>(Buffer<T>);

impl<T> Default for Boxed<T> {
    fn default() -> Self {
        Self(Buffer::new())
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

/// A buffer of `len` copies of `fill`, for objects that have no cap of their own.
pub(crate) fn filled<T: Clone>(len: usize, fill: T) -> Result<Buffer<T>> {
    let mut buffer = Buffer::new();
    Budget::new(None).grow(&mut buffer, len, fill)?;
    Ok(buffer)
}
