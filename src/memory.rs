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
        self.reserve(vec, vec.len() + 1)?;
        vec.push(value);
        Ok(())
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

/// A vector of `len` copies of `fill`, for objects that have no cap of their own.
pub(crate) fn filled<T: Clone>(len: usize, fill: T) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    Budget::new(None).grow(&mut vec, len, fill)?;
    Ok(vec)
}
