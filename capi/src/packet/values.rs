//! Values: any 32-bit number under a context, in one call. This is the fastest way to code
//! residuals and coefficients. Values have contexts of their own, numbered below options.contexts.
//! Calls without a status report through finish.
//!
//! The inline, plain and array calls write the same bytes, so each side may use any of them.
//! The unsigned values 0, 1, 2, 3... are the signed values 0, -1, 1, -2...

use crate::fence::contain;
use crate::packet::decoder::{self, qic_decoder};
use crate::packet::encoder::{self, qic_encoder};
use crate::pointers::{self, cursor};
use crate::status::qic_status;
use libc::size_t;
use std::ptr::null_mut;

/// A cursor for the inline forms of qic_encode_value and qic_encode_signed:
///   void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value);
///   void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value);
pub struct qic_value_writer;

/// A cursor for the inline forms of qic_decode_value and qic_decode_signed:
///   uint32_t qic_get_value(qic_value_reader *reader, uint32_t context);
///   int32_t qic_get_signed(qic_value_reader *reader, uint32_t context);
pub struct qic_value_reader;

/// The encoder's cursor, valid until the encoder is freed; NULL only for a NULL encoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_values(encoder: *mut qic_encoder) -> *mut qic_value_writer {
    let Ok(handle) = (unsafe { pointers::borrow_mut(encoder) }) else { return null_mut() };
    let block = contain(|| handle.core.inline_values()).unwrap_or(handle.detour.as_mut_ptr());
    unsafe { cursor(block, encoder) }
}

/// The decoder's cursor, valid until the decoder is freed; NULL only for a NULL decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_values(decoder: *mut qic_decoder) -> *mut qic_value_reader {
    let Ok(handle) = (unsafe { pointers::borrow_mut(decoder) }) else { return null_mut() };
    let block = contain(|| handle.core.inline_values()).unwrap_or(handle.detour.as_mut_ptr());
    unsafe { cursor(block, decoder) }
}

/// Adds any value. A context out of range is QIC_ERR_ARGUMENT at finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_value(encoder: *mut qic_encoder, context: u32, value: u32) {
    unsafe { encoder::put(encoder, |core| core.encode_value(context, value)) }
}

/// Reads a value. From a damaged packet it may be any 32-bit number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_value(decoder: *mut qic_decoder, context: u32) -> u32 {
    unsafe { decoder::get(decoder, |core| core.decode_value(context)) }
}

/// Adds any signed value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_signed(encoder: *mut qic_encoder, context: u32, value: i32) {
    unsafe { encoder::put(encoder, |core| core.encode_signed(context, value)) }
}

/// Reads a signed value.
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
