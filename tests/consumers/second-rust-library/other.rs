//! Stands for another Rust static library, such as rav1e, with its own copy of the standard library.

/// Allocates, panics and unwinds, so that all of that machinery is linked and has to work.
#[unsafe(no_mangle)]
pub extern "C" fn other_length_of_panic(length: usize) -> usize {
    std::panic::set_hook(Box::new(|_| {}));
    let payload = std::panic::catch_unwind(|| std::panic::panic_any("x".repeat(length)));
    payload.unwrap_err().downcast_ref::<String>().map_or(0, String::len)
}
