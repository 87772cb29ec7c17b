//! Bypass bits, and numbers as bins. One that does not fit its call is QIC_ERR_ARGUMENT at finish.

use crate::packet::decoder::{get, qic_decoder};
use crate::packet::encoder::{put, qic_encoder};

/// Adds `value`, which is below 2^nbits, in exactly `nbits` bits: 0 to 32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_bypass(encoder: *mut qic_encoder, value: u32, nbits: u32) {
    unsafe { put(encoder, |core| core.encode_bypass(value, nbits)) }
}

/// Reads `nbits` bypass bits. Calls must match the encoder's in width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_bypass(decoder: *mut qic_decoder, nbits: u32) -> u32 {
    unsafe { get(decoder, |core| core.decode_bypass(nbits)) }
}

/// Adds `value`, which is below `n`, in log2(n) bits, not rounded up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_uniform(encoder: *mut qic_encoder, value: u32, n: u32) {
    unsafe { put(encoder, |core| core.encode_uniform(value, n)) }
}

/// Reads a uniform value below `n`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_uniform(decoder: *mut qic_decoder, n: u32) -> u32 {
    unsafe { get(decoder, |core| core.decode_uniform(n)) }
}

/// Adds a number below 2^nbits as `nbits` bins, from 1 to 16; a value is faster. It uses the
/// 2^nbits bin contexts from `context` on, so pass `your_context << nbits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_symbol(
    encoder: *mut qic_encoder,
    context: u32,
    symbol: u32,
    nbits: u32,
) {
    unsafe { put(encoder, |core| core.encode_symbol(context, symbol, nbits)) }
}

/// Reads a symbol below 2^nbits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_symbol(
    decoder: *mut qic_decoder,
    context: u32,
    nbits: u32,
) -> u32 {
    unsafe { get(decoder, |core| core.decode_symbol(context, nbits)) }
}

/// How many contexts an integer uses, from the one given: pass `your_context * QIC_INT_CONTEXTS`.
pub const QIC_INT_CONTEXTS: u32 = 64;
const _: () = assert!(QIC_INT_CONTEXTS == qic_core::INT_CONTEXTS);

/// Adds an unsigned integer as Exp-Golomb bins, under bin contexts; a value is faster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_uint(encoder: *mut qic_encoder, context: u32, value: u32) {
    unsafe { put(encoder, |core| core.encode_uint(context, value)) }
}

/// Reads an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_uint(decoder: *mut qic_decoder, context: u32) -> u32 {
    unsafe { get(decoder, |core| core.decode_uint(context)) }
}

/// Adds any signed integer: its magnitude, and its sign under a context too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_sint(encoder: *mut qic_encoder, context: u32, value: i32) {
    unsafe { put(encoder, |core| core.encode_sint(context, value)) }
}

/// Reads a signed integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_sint(decoder: *mut qic_decoder, context: u32) -> i32 {
    unsafe { get(decoder, |core| core.decode_sint(context)) }
}
