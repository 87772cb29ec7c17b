//! Bins: single binary decisions, as in CABAC. Calls without a status report through finish.

use crate::packet::decoder::{self, qic_decoder};
use crate::packet::encoder::{self, qic_encoder};
use crate::pointers::cursor;
use std::ptr::null_mut;

/// Adds one bin under a context below options.contexts. Any `bit` but 0 is a one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_bin(encoder: *mut qic_encoder, context: u32, bit: u32) {
    unsafe { encoder::put(encoder, |core| core.encode_bin(context, bit != 0)) }
}

/// Reads one bin: 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_bin(decoder: *mut qic_decoder, context: u32) -> u32 {
    unsafe { decoder::get(decoder, |core| core.decode_bin(context)) }.into()
}

/// The probability of a bin that is certain to be one.
pub const QIC_PROB_ONE: u32 = 65536;

/// Adds one bin with the caller's own probability that it is one, from 0 to QIC_PROB_ONE, under
/// any model. Even a bin that was given no chance decodes correctly. Probabilities that are always
/// too high or too low cost little, except under QIC_MODEL_DIRECT, which takes them as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_bin_prob(
    encoder: *mut qic_encoder,
    probability: u32,
    bit: u32,
) {
    unsafe { encoder::put(encoder, |core| core.encode_bin_prob(probability, bit != 0)) }
}

/// Reads one bin, given the probability that it was written with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_bin_prob(decoder: *mut qic_decoder, probability: u32) -> u32 {
    unsafe { decoder::get(decoder, |core| core.decode_bin_prob(probability)) }.into()
}

/// A cursor into an encoder, for qic_put_bin.
pub struct qic_bin_writer;

/// A cursor into a decoder, for qic_get_bin.
pub struct qic_bin_reader;

/// The encoder's cursor, valid until it is freed; NULL for a NULL encoder.
/// Inline bins and plain calls mix freely.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_bins(encoder: *mut qic_encoder) -> *mut qic_bin_writer {
    unsafe {
        encoder::core_of(encoder).map_or(null_mut(), |core| cursor(core.inline_pointer(), encoder))
    }
}

/// The decoder's cursor, valid until it is freed; NULL for a NULL decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_bins(decoder: *mut qic_decoder) -> *mut qic_bin_reader {
    unsafe {
        decoder::core_of(decoder).map_or(null_mut(), |core| cursor(core.inline_pointer(), decoder))
    }
}
