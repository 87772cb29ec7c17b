//! Every conversion between C pointers and Rust references.
//!
//! Callers promise what the header asks of C: a pointer that is not NULL points to
//! as many elements as its length says, and nothing else uses them during the call.

use crate::heap::{self, Callbacks};
use allocator_api2::alloc::{Allocator, Global, Layout};
use qic_core::{Error, Heap, Result, Rows, RowsMut};
use std::ptr::NonNull;

pub(crate) unsafe fn borrow<'a, T>(pointer: *const T) -> Result<&'a T> {
    check(pointer, 1)?;
    Ok(unsafe { &*pointer })
}

#[inline(always)]
pub(crate) unsafe fn borrow_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    check(pointer, 1)?;
    Ok(unsafe { &mut *pointer })
}

/// An input array; (NULL, 0) is empty.
pub(crate) unsafe fn input<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(pointer, count)?;
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// An output array of integers. It may be uninitialised, so it is zeroed first.
pub(crate) unsafe fn output<'a, T: Copy>(pointer: *mut T, count: usize) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(pointer, count)?;
    unsafe {
        pointer.write_bytes(0, count);
        Ok(std::slice::from_raw_parts_mut(pointer, count))
    }
}

/// One output value, set to `initial` so that C finds it defined after an error too.
pub(crate) unsafe fn result<'a, T>(pointer: *mut T, initial: T) -> Result<&'a mut T> {
    check(pointer, 1)?;
    unsafe {
        pointer.write(initial);
        Ok(&mut *pointer)
    }
}

/// Copies `bytes` to a buffer of `capacity` bytes, touching no more of it than they need.
pub(crate) unsafe fn copy_out(bytes: &[u8], pointer: *mut u8, capacity: usize) -> Result<()> {
    if bytes.len() > capacity {
        return Err(Error::Buffer { needed: bytes.len() });
    }
    if !bytes.is_empty() {
        check(pointer, bytes.len())?;
        unsafe { pointer.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    }
    Ok(())
}

/// A block whose rows are `stride` elements apart. Nothing between them is touched.
#[derive(Clone, Copy)]
pub(crate) struct Block<T> {
    first: *mut T,
    stride: isize,
}

impl<T> Block<T> {
    /// It must go to the core with this size, and be written only if `first` allows that.
    #[inline(always)]
    pub(crate) unsafe fn new(
        first: *const T,
        (width, height): (u32, u32),
        stride: isize,
    ) -> Result<Self> {
        if width.wrapping_sub(1) >= 65535 || height.wrapping_sub(1) >= 65535 {
            return Err(Error::Argument);
        }
        // A stride beyond this is beyond any array, and the product cannot overflow.
        let span = (stride.unsigned_abs() as u64).min(MAX_BYTES) * u64::from(height - 1)
            + u64::from(width);
        check(first, usize::try_from(span).unwrap_or(usize::MAX))?;
        Ok(Self { first: first.cast_mut(), stride })
    }

    /// The core asks only for elements within the block's size.
    #[inline(always)]
    fn element(&self, x: usize, y: usize) -> *mut T {
        unsafe { self.first.offset(self.stride * y as isize).add(x) }
    }
}

impl<T: Copy> Rows<T> for Block<T> {
    #[inline(always)]
    fn get(&self, x: usize, y: usize, len: usize) -> &[T] {
        unsafe { std::slice::from_raw_parts(self.element(x, y), len) }
    }
}

impl<T: Copy> RowsMut<T> for Block<T> {
    #[inline(always)]
    fn set(&mut self, x: usize, y: usize, elements: &[T]) {
        unsafe { self.element(x, y).copy_from_nonoverlapping(elements.as_ptr(), elements.len()) }
    }
}

/// The bytes that hold `nbits` bits.
pub(crate) fn bytes_for_bits(nbits: u64) -> Result<usize> {
    usize::try_from(nbits.div_ceil(8)).map_err(|_| Error::Limit)
}

/// The memory of a handle. References to the handle do not cover the callbacks, so the handle
/// can hold references to those.
#[repr(C)]
struct Allocation<T> {
    handle: T,
    callbacks: Option<Callbacks>,
}

/// Frees an allocation, without dropping the handle in it.
struct FreeGuard<T>(NonNull<Allocation<T>>, Option<Callbacks>);

impl<T> Drop for FreeGuard<T> {
    fn drop(&mut self) {
        unsafe { allocator(&self.1).deallocate(self.0.cast(), Layout::new::<Allocation<T>>()) }
    }
}

fn allocator(callbacks: &Option<Callbacks>) -> &dyn Allocator {
    callbacks.as_ref().map_or(&Global, |callbacks| callbacks)
}

/// Stores a new handle in `*place`, or NULL if that fails. `Box::new` would abort without memory.
pub(crate) unsafe fn create<T>(place: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Result<()> {
    unsafe { create_on(None, place, |_| make()) }
}

/// The same on a caller's heap, which nothing but the handle may keep.
pub(crate) unsafe fn create_on<T>(
    callbacks: Option<Callbacks>,
    place: *mut *mut T,
    make: impl FnOnce(Heap) -> Result<T>,
) -> Result<()> {
    let place = unsafe { result(place, std::ptr::null_mut()) }?;
    let allocation = allocator(&callbacks).allocate(Layout::new::<Allocation<T>>());
    let guard = FreeGuard::<T>(allocation.map_err(|_| Error::Memory)?.cast(), callbacks);
    let allocation = guard.0.as_ptr();
    unsafe {
        (&raw mut (*allocation).callbacks).write(callbacks);
        (&raw mut (*allocation).handle).write(make(heap::of(&raw const (*allocation).callbacks))?);
    }
    std::mem::forget(guard);
    *place = allocation.cast();
    Ok(())
}

/// Frees a handle from [`create`] or [`create_on`]; NULL is allowed.
pub(crate) unsafe fn destroy<T>(handle: *mut T) {
    if let Some(allocation) = NonNull::new(handle.cast::<Allocation<T>>()) {
        let _guard = FreeGuard(allocation, unsafe { (*allocation.as_ptr()).callbacks });
        unsafe { handle.drop_in_place() };
    }
}

/// A cursor for inline code is a block of the core's, whose second word leads back to the handle.
pub(crate) unsafe fn cursor<Cursor, Handle>(block: *mut u64, handle: *mut Handle) -> *mut Cursor {
    unsafe { block.add(1).cast::<*mut Handle>().write(handle) };
    block.cast()
}

/// A block that turns every inline call to the library. A cursor to it must come from the handle's
/// raw pointer: one from a reference would end with the next call.
#[derive(Default)]
#[repr(C, align(8))]
pub(crate) struct ClosedState([u64; 8]);

/// The longest array of one call. A larger size is a caller's overflow, or a claim from a forged file.
const MAX_BYTES: u64 = 1 << 36;

#[inline(always)]
pub(crate) fn check<T>(pointer: *const T, count: usize) -> Result<()> {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(Error::Argument);
    }
    match Layout::array::<T>(count) {
        Ok(layout) if layout.size() as u64 <= MAX_BYTES => Ok(()),
        _ => Err(Error::Limit),
    }
}
