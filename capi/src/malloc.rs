//! Makes bare WebAssembly allocate by the program's `malloc`. Rust's own allocator would grow the
//! one memory behind the back of the C library's, and both would hand out the same bytes.

use std::alloc::{GlobalAlloc, Layout};

unsafe extern "C" {
    fn malloc(size: usize) -> *mut u8;
    fn free(block: *mut u8);
}

/// Emscripten's `malloc` aligns to only 8 bytes, so this aligns blocks itself, and keeps the
/// address that `malloc` gave just before each.
struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

const ADDRESS_SIZE: usize = size_of::<*mut u8>();

unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // A layout's size, rounded up to its alignment, is at most half of the address space.
        let given = unsafe { malloc(layout.size() + layout.align() + ADDRESS_SIZE) };
        if given.is_null() {
            return given;
        }
        let block = given.map_addr(|at| (at + ADDRESS_SIZE).next_multiple_of(layout.align()));
        unsafe { block.cast::<*mut u8>().sub(1).write_unaligned(given) };
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { free(block.cast::<*mut u8>().sub(1).read_unaligned()) }
    }
}
