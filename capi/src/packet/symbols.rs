//! Arrays of symbols.

use crate::packet::decoder::{qic_decoder, read};
use crate::packet::encoder::{add, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;

/// Adds an array of `count` bytes, coded by how often each value occurs. The counts go with it,
/// and are renewed along a long array. Bytes that do not compress grow by a few bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_symbols8(
    encoder: *mut qic_encoder,
    symbols: *const u8,
    count: size_t,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_symbols8(pointers::input(symbols, count)?)) }
}

/// Reads an array of `count` bytes from qic_encode_symbols8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_symbols8(
    decoder: *mut qic_decoder,
    symbols: *mut u8,
    count: size_t,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_symbols8(pointers::output(symbols, count)?)) }
}

/// Adds an array of `count` 16-bit symbols, coded by how often each value occurs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_symbols16(
    encoder: *mut qic_encoder,
    symbols: *const u16,
    count: size_t,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_symbols16(pointers::input(symbols, count)?)) }
}

/// Reads an array of `count` symbols from qic_encode_symbols16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_symbols16(
    decoder: *mut qic_decoder,
    symbols: *mut u16,
    count: size_t,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_symbols16(pointers::output(symbols, count)?)) }
}

/// Adds an array of `count` bytes, each coded under the `order` bytes before it. The order is
/// 0 (the same as qic_encode_symbols8), 1 or 2; any other is QIC_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_markov8(
    encoder: *mut qic_encoder,
    symbols: *const u8,
    count: size_t,
    order: u32,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_markov8(pointers::input(symbols, count)?, order)) }
}

/// Reads an array of `count` bytes from qic_encode_markov8 with the same `order`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_markov8(
    decoder: *mut qic_decoder,
    symbols: *mut u8,
    count: size_t,
    order: u32,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_markov8(pointers::output(symbols, count)?, order)) }
}
