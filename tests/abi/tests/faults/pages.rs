//! Buffers straight from the kernel.

use libc::{MAP_ANONYMOUS, MAP_FIXED, MAP_NORESERVE, MAP_POPULATE, MAP_PRIVATE, MAP_SHARED};
use libc::{PROT_NONE, PROT_READ, PROT_WRITE};

/// A multiple of every page size.
const PAGE: usize = 1 << 16;

/// Zeros that take no memory until they are written, between pages that must not be touched.
pub struct Pages {
    start: *mut u8,
    size: usize,
}

impl Pages {
    pub fn new(size: usize) -> Self {
        let (size, flags) =
            (size.next_multiple_of(PAGE), MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE);
        unsafe {
            let all = libc::mmap(std::ptr::null_mut(), size + 2 * PAGE, PROT_NONE, flags, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let start = all.byte_add(PAGE);
            assert_eq!(libc::mprotect(start, size, PROT_READ | PROT_WRITE), 0);
            // Huge pages of zeros are quicker to read.
            libc::madvise(start, size, libc::MADV_HUGEPAGE);
            Self { start: start.cast(), size }
        }
    }

    /// Like `new`, but all before the last `kept` bytes is the same megabyte again and again.
    pub fn forgetful(size: usize, kept: usize) -> Self {
        const WINDOW: usize = 1 << 20;
        let (pages, flags) = (Self::new(size), MAP_SHARED | MAP_FIXED | MAP_POPULATE);
        unsafe {
            let file = libc::memfd_create(c"window".as_ptr(), 0);
            assert_eq!(libc::ftruncate(file, WINDOW as _), 0);
            for window in 0..(size - kept) / WINDOW {
                let at = pages.start.add(window * WINDOW).cast();
                assert_eq!(libc::mmap(at, WINDOW, PROT_READ | PROT_WRITE, flags, file, 0), at);
            }
            libc::close(file);
        }
        pages
    }

    pub fn first(&mut self, size: usize) -> &mut [u8] {
        &mut self.last(self.size)[..size]
    }

    pub fn last(&mut self, size: usize) -> &mut [u8] {
        unsafe { &mut std::slice::from_raw_parts_mut(self.start, self.size)[self.size - size..] }
    }

    /// A copy of `bytes` that ends at the guard.
    pub fn ending_with(&mut self, bytes: &[u8]) -> *const u8 {
        let place = self.last(bytes.len());
        place.copy_from_slice(bytes);
        place.as_ptr()
    }

    /// A copy of `bytes` that starts `offset` bytes after the guard.
    pub fn holding(&mut self, offset: usize, bytes: &[u8]) -> *mut u8 {
        let place = &mut self.first(offset + bytes.len())[offset..];
        place.copy_from_slice(bytes);
        place.as_mut_ptr()
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        unsafe { libc::munmap(self.start.sub(PAGE).cast(), self.size + 2 * PAGE) };
    }
}
