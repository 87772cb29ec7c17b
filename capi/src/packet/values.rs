//! Values: any 32-bit number under a context, in one call. They suit side information, and
//! residuals under a codec's own contexts; coefficients are faster and smaller as blocks. Values have
//! contexts of their own, numbered below options.contexts. Calls without a status report through finish.
//!
//! The inline, plain and array calls write the same bytes, so each side may use any of them.
//! The unsigned values 0, 1, 2, 3... are the signed values 0, -1, 1, -2...
//! Outside -7 to 7 (0 to 14 unsigned), the low bits of a value are sent raw, however predictable.
//! QIC_MODEL_COUNTED widens that range to -128 to 127 (0 to 255) for a context that has few values
//! outside it. So divide out a common factor, and give larger unordered symbols to
//! qic_encode_symbols16.
//! With GCC, define QIC_FORCE_INLINE before this header to have the qic_put_ and qic_get_ calls
//! always inlined. You then cannot use them in a function whose target attribute names another CPU.

use crate::fence::contain;
use crate::packet::decoder::{self, qic_decoder};
use crate::packet::encoder::{self, qic_encoder};
use crate::pointers::{self, cursor};
use crate::size_t;
use crate::status::qic_status;
use std::ptr::null_mut;

/// A cursor into an encoder, for qic_put_signed and qic_put_value.
pub struct qic_value_writer;

/// A cursor into a decoder, for qic_get_signed and qic_get_value.
pub struct qic_value_reader;

/// The encoder's cursor, valid until the encoder is freed; NULL only for a NULL encoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_values(encoder: *mut qic_encoder) -> *mut qic_value_writer {
    let Ok(handle) = (unsafe { pointers::borrow_mut(encoder) }) else { return null_mut() };
    let block = contain(|| handle.core.inline_values());
    unsafe { cursor(block.unwrap_or((&raw mut (*encoder).closed_state).cast()), encoder) }
}

/// The decoder's cursor, valid until the decoder is freed; NULL only for a NULL decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_values(decoder: *mut qic_decoder) -> *mut qic_value_reader {
    let Ok(handle) = (unsafe { pointers::borrow_mut(decoder) }) else { return null_mut() };
    let block = contain(|| handle.core.inline_values());
    unsafe { cursor(block.unwrap_or((&raw mut (*decoder).closed_state).cast()), decoder) }
}

/// qic_put_value as a plain call, which needs no cursor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_value(encoder: *mut qic_encoder, context: u32, value: u32) {
    unsafe { encoder::put(encoder, |core| core.encode_value(context, value)) }
}

/// qic_get_value as a plain call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_value(decoder: *mut qic_decoder, context: u32) -> u32 {
    unsafe { decoder::get(decoder, |core| core.decode_value(context)) }
}

/// qic_put_signed as a plain call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_signed(encoder: *mut qic_encoder, context: u32, value: i32) {
    unsafe { encoder::put(encoder, |core| core.encode_signed(context, value)) }
}

/// qic_get_signed as a plain call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_signed(decoder: *mut qic_decoder, context: u32) -> i32 {
    unsafe { decoder::get(decoder, |core| core.decode_signed(context)) }
}

/// Adds `count` values, each under its context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_value_array(
    encoder: *mut qic_encoder,
    contexts: *const u16,
    values: *const u32,
    count: size_t,
) -> qic_status {
    unsafe {
        encoder::add(encoder, |core| {
            core.encode_value_array(
                pointers::input(contexts, count)?,
                pointers::input(values, count)?,
            )
        })
    }
}

/// Reads `count` values whose contexts are all known beforehand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_value_array(
    decoder: *mut qic_decoder,
    contexts: *const u16,
    values: *mut u32,
    count: size_t,
) -> qic_status {
    unsafe {
        decoder::read(decoder, |core| {
            core.decode_value_array(
                pointers::input(contexts, count)?,
                pointers::output(values, count)?,
            )
        })
    }
}

/// Adds `count` signed values, each under its context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_signed_array(
    encoder: *mut qic_encoder,
    contexts: *const u16,
    values: *const i32,
    count: size_t,
) -> qic_status {
    unsafe {
        encoder::add(encoder, |core| {
            core.encode_signed_array(
                pointers::input(contexts, count)?,
                pointers::input(values, count)?,
            )
        })
    }
}

/// Reads `count` signed values whose contexts are all known beforehand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_signed_array(
    decoder: *mut qic_decoder,
    contexts: *const u16,
    values: *mut i32,
    count: size_t,
) -> qic_status {
    unsafe {
        decoder::read(decoder, |core| {
            core.decode_signed_array(
                pointers::input(contexts, count)?,
                pointers::output(values, count)?,
            )
        })
    }
}
