//! Frames that lie whole in memory.

use crate::fence::fence;
use crate::packet::options::{self, qic_options};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::frame::{self, Output};
use qic_core::{Error, Result};

/// A caller's output buffer, of which only the parts in use are touched.
pub(super) struct Destination {
    start: *mut u8,
    capacity: usize,
}

impl Output for Destination {
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn part(&mut self, start: usize, size: usize) -> Result<&mut [u8]> {
        if start > self.capacity || size > self.capacity - start {
            return Err(Error::Internal);
        }
        unsafe { pointers::output(self.start.wrapping_add(start), size) }
    }
}

/// Runs `body` on a caller's buffer, and reports the size that it wrote or needs.
pub(super) unsafe fn write_to(
    dst: *mut u8,
    capacity: usize,
    written: *mut usize,
    body: impl FnOnce(&mut Destination) -> Result<usize>,
) -> qic_status {
    fence(|| {
        let written = unsafe { pointers::result(written, 0) }?;
        if dst.is_null() && capacity > 0 {
            return Err(Error::Argument);
        }
        let outcome = body(&mut Destination { start: dst, capacity });
        if let Ok(size) | Err(Error::Buffer { needed: size }) = outcome {
            *written = size;
        }
        outcome.map(drop)
    })
}

/// The largest frame for `size` bytes of content, or 0 if a size_t cannot hold that.
#[unsafe(no_mangle)]
pub extern "C" fn qic_compress_bound(size: size_t) -> size_t {
    frame::compress_bound(size).unwrap_or(0)
}

/// Writes one frame: self-describing and checksummed, for files. Of the options, the level,
/// max_memory and the allocator count. With too little room it returns QIC_ERR_BUFFER and sets
/// `*written` to what it needs. No byte of `dst` beyond `*written` is touched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compress(
    options: *const qic_options,
    src: *const u8,
    size: size_t,
    dst: *mut u8,
    capacity: size_t,
    written: *mut size_t,
) -> qic_status {
    unsafe {
        write_to(dst, capacity, written, |dst| {
            options::with(options, |options| {
                frame::compress(options, pointers::input(src, size)?, dst)
            })
        })
    }
}

/// Reads exactly one frame: one that is cut, damaged, or followed by anything is an error,
/// after which `dst` holds nothing of use. Of the options, max_memory and the allocator count.
/// With too little room it returns QIC_ERR_BUFFER at once and sets `*written` to what it needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompress(
    options: *const qic_options,
    src: *const u8,
    size: size_t,
    dst: *mut u8,
    capacity: size_t,
    written: *mut size_t,
) -> qic_status {
    unsafe {
        write_to(dst, capacity, written, |dst| {
            options::with(options, |options| {
                frame::decompress(options, pointers::input(src, size)?, dst)
            })
        })
    }
}

/// Finds the size of the content of exactly one frame, however it was written, from its
/// chunks' headers. It can be 43,691 times the frame's size: cap it before you allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_frame_content_size(
    src: *const u8,
    size: size_t,
    content_size: *mut u64,
) -> qic_status {
    fence(|| unsafe {
        let content_size = pointers::result(content_size, 0)?;
        *content_size = frame::content_size(pointers::input(src, size)?)?;
        Ok(())
    })
}
