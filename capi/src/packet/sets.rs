//! Sorted sets and non-decreasing sequences.

use crate::packet::decoder::{qic_decoder, read};
use crate::packet::encoder::{add, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::{Error, Result};

/// The widest key of a sorted list, in bytes.
pub const QIC_MAX_KEY_SIZE: u32 = 64;

/// The bytes of `count` keys, checked before any of them is touched.
fn key_bytes(count: usize, key_size: usize) -> Result<usize> {
    count
        .checked_mul(key_size)
        .filter(|_| key_size <= QIC_MAX_KEY_SIZE as usize)
        .ok_or(Error::Limit)
}

/// Adds a sorted list; values may repeat, and one that falls is QIC_ERR_ARGUMENT. A set takes
/// at most log2 C(largest + 1, count) + 0.3% + 10 bytes, except at QIC_LEVEL_FAST, and far less
/// if it has runs, clusters or progressions. Time follows the count, not the values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_sorted32(
    encoder: *mut qic_encoder,
    values: *const u32,
    count: size_t,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_sorted32(pointers::input(values, count)?)) }
}

/// Reads a sorted list. With QIC_OK it is non-decreasing, even from a damaged packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_sorted32(
    decoder: *mut qic_decoder,
    values: *mut u32,
    count: size_t,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_sorted32(pointers::output(values, count)?)) }
}

/// Like qic_encode_sorted32, with the same bytes for the same values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_sorted64(
    encoder: *mut qic_encoder,
    values: *const u64,
    count: size_t,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_sorted64(pointers::input(values, count)?)) }
}

/// Like qic_decode_sorted32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_sorted64(
    decoder: *mut qic_decoder,
    values: *mut u64,
    count: size_t,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_sorted64(pointers::output(values, count)?)) }
}

/// Like qic_encode_sorted32, for `count` keys of `key_size` bytes each, 1 to QIC_MAX_KEY_SIZE,
/// packed together. Keys are big-endian numbers, so their order is that of memcmp.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_sorted_keys(
    encoder: *mut qic_encoder,
    keys: *const u8,
    count: size_t,
    key_size: size_t,
) -> qic_status {
    unsafe {
        add(encoder, |core| {
            core.encode_sorted_keys(pointers::input(keys, key_bytes(count, key_size)?)?, key_size)
        })
    }
}

/// Reads sorted keys. With QIC_OK they are non-decreasing, even from a damaged packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_sorted_keys(
    decoder: *mut qic_decoder,
    keys: *mut u8,
    count: size_t,
    key_size: size_t,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            core.decode_sorted_keys(pointers::output(keys, key_bytes(count, key_size)?)?, key_size)
        })
    }
}
