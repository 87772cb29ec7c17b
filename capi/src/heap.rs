//! A caller's allocator, in the form that the core takes.

use allocator_api2::alloc::{AllocError, Allocator, Layout};
use qic_core::Heap;
use std::ffi::c_void;
use std::ptr::NonNull;

#[derive(Clone, Copy)]
pub(crate) struct Callbacks {
    pub(crate) allocate: unsafe extern "C" fn(*mut c_void, usize) -> *mut c_void,
    pub(crate) deallocate: unsafe extern "C" fn(*mut c_void, *mut c_void),
    pub(crate) opaque: *mut c_void,
}

// They run only in calls that change their handle, which one thread at a time may make.
unsafe impl Sync for Callbacks {}

unsafe impl Allocator for Callbacks {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let block = unsafe { (self.allocate)(self.opaque, layout.size().max(1)) };
        let block = NonNull::new(block.cast::<u8>()).ok_or(AllocError)?;
        if !block.addr().get().is_multiple_of(layout.align()) {
            unsafe { self.deallocate(block, layout) };
            return Err(AllocError);
        }
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, _: Layout) {
        unsafe { (self.deallocate)(self.opaque, block.as_ptr().cast()) }
    }
}

/// `callbacks` must stay where they are until all that was made on this heap has been dropped.
pub(crate) unsafe fn of(callbacks: *const Option<Callbacks>) -> Heap {
    Heap(unsafe { &*callbacks }.as_ref().map(|callbacks| callbacks as _))
}
