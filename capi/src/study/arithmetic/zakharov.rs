//! Zakharov's multiplication-free code.

use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::arithmetic::zakharov::{self, Counts};
use qic_core::{Error, Result};

unsafe fn zakharov_counts<'a>(counts: *const u32, alphabet: u32) -> Result<Counts<'a>> {
    match alphabet as usize {
        alphabet if alphabet > zakharov::MAX_ALPHABET => Err(Error::Argument),
        alphabet if counts.is_null() => Ok(Counts::Adaptive { alphabet }),
        alphabet => unsafe { pointers::input(counts, alphabet) }.map(Counts::Fixed),
    }
}

/// Zakharov's multiplication-free code, corrected so that it decodes. It spends whole bits, and
/// is for study. Symbols are below `alphabet` (1 to 256). `counts` has that many entries, not 0
/// for a symbol that occurs; or it is NULL, and the counts adapt. 2 * count bytes are always
/// enough; with too little room it returns QIC_ERR_BUFFER and sets `*size` to what it needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_zakharov_encode(
    counts: *const u32,
    alphabet: u32,
    symbols: *const u8,
    count: size_t,
    dst: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let size = pointers::result(size, 0)?;
        let counts = zakharov_counts(counts, alphabet)?;
        let code = zakharov::encode(counts, pointers::input(symbols, count)?)?;
        *size = code.len();
        pointers::copy_out(&code, dst, capacity)
    })
}

/// Reads `count` symbols from a code of exactly `size` bytes, under the encoder's counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_zakharov_decode(
    counts: *const u32,
    alphabet: u32,
    src: *const u8,
    size: size_t,
    symbols: *mut u8,
    count: size_t,
) -> qic_status {
    fence(|| unsafe {
        let (counts, code) = (zakharov_counts(counts, alphabet)?, pointers::input(src, size)?);
        zakharov::decode(counts, code, pointers::output(symbols, count)?)
    })
}
