//! An allocator that keeps books for each thread, and fails on request.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
pub struct Books {
    pub allocations: usize,
    /// Bytes allocated less bytes freed, and the most that this was.
    pub held: isize,
    pub peak: isize,
}

thread_local! {
    static BOOKS: Cell<Books> = const { Cell::new(Books { allocations: 0, held: 0, peak: 0 }) };
    static FAILING: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Runs `body`, in which the allocations with these numbers fail.
pub fn failing<T>(numbers: Range<usize>, body: impl FnOnce() -> T) -> (T, Books) {
    BOOKS.take();
    FAILING.set((numbers.start, numbers.end));
    let result = body();
    FAILING.take();
    (result, BOOKS.get())
}

pub fn watch<T>(body: impl FnOnce() -> T) -> (T, Books) {
    failing(0..0, body)
}

/// Enters an allocation that adds `bytes`, and tells whether it is to succeed.
fn grant(bytes: isize) -> bool {
    let (Books { allocations, held, peak }, (first, end)) = (BOOKS.get(), FAILING.get());
    let granted = !(first..end).contains(&allocations) || std::thread::panicking();
    let held = if granted { held + bytes } else { held };
    BOOKS.set(Books { allocations: allocations + 1, held, peak: peak.max(held) });
    granted
}

struct Bookkeeper;

#[global_allocator]
static ALLOCATOR: Bookkeeper = Bookkeeper;

unsafe impl GlobalAlloc for Bookkeeper {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if grant(layout.size() as isize) {
            unsafe { System.alloc(layout) }
        } else {
            std::ptr::null_mut()
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let granted = grant(size as isize - layout.size() as isize);
        if granted { unsafe { System.realloc(block, layout, size) } } else { std::ptr::null_mut() }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BOOKS.set(Books { held: BOOKS.get().held - layout.size() as isize, ..BOOKS.get() });
        unsafe { System.dealloc(block, layout) }
    }
}
