//! Where an encoder's values wait until there are enough to take in at once. Programs have the
//! layout compiled in, through `qic/inline_values.h`.

use crate::Result;
use crate::memory::{Budget, Buffer};
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

const CAPACITY: usize = 512;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Layout {
    /// How many contexts may take the quick path.
    admitted: u32,
    len: u32,
    /// The C handle.
    owner: u64,
    contexts: [u32; CAPACITY],
    values: [i32; CAPACITY],
}

/// One [`Layout`], in words so that it is aligned as in C.
#[derive(Debug)]
pub(super) struct Queue(Buffer<u64>);

impl Queue {
    /// A closed queue.
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let mut queue = Self(Buffer::new());
        budget.grow(&mut queue.0, size_of::<Layout>() / 8, 0)?;
        Ok(queue)
    }

    #[inline(always)]
    fn layout(&mut self) -> &mut Layout {
        &mut cast_slice_mut(&mut self.0[..size_of::<Layout>() / 8])[0]
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut u64 {
        self.0.as_mut_ptr()
    }

    /// Lets in the contexts below this number.
    pub(super) fn admit(&mut self, contexts: u32) {
        self.layout().admitted = contexts;
    }

    /// The quick path, as in `qic_put_signed`. If it fails, nothing has changed.
    #[inline(always)]
    pub(super) fn try_put(&mut self, context: u32, value: i32) -> bool {
        let Layout { admitted, len, contexts, values, .. } = self.layout();
        let index = *len as usize;
        let fits = context < *admitted && index < CAPACITY;
        if fits {
            (contexts[index], values[index], *len) = (context, value, *len + 1);
        }
        fits
    }

    /// The contexts and the values that wait.
    #[inline(always)]
    pub(super) fn waiting(&self) -> (&[u32], &[i32]) {
        let layout: &Layout = &cast_slice(&self.0[..size_of::<Layout>() / 8])[0];
        (&layout.contexts[..layout.len as usize], &layout.values[..layout.len as usize])
    }

    pub(super) fn clear(&mut self) {
        self.layout().len = 0;
    }
}
