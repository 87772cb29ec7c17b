//! Bins: single binary decisions, as in CABAC. Calls without a status report through finish.

use crate::decoder::{self, qic_decoder};
use crate::encoder::{self, qic_encoder};
use crate::status::QIC_OK;
use qic_core::InlinePath;
use std::ptr::{null, null_mut};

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
/// either model. Any bin can be coded with any probability, and a steady bias in them costs little.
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

/// What the inline path reads. Its fields are private to qic_inline.h.
#[repr(C)]
pub struct qic_bin_path {
    pub counted: u32,
    pub adaptive: u32,
    pub words: *mut u64,
    pub states: *mut u32,
    pub classes: *const u8,
}

impl qic_bin_path {
    const CLOSED: Self =
        Self { counted: 0, adaptive: 0, words: null_mut(), states: null_mut(), classes: null() };
}

impl From<InlinePath> for qic_bin_path {
    fn from(InlinePath { counted, adaptive, words, states, classes }: InlinePath) -> Self {
        Self { counted, adaptive, words, states, classes }
    }
}

/// A cursor for qic_put_bin(writer, context, bit), which is qic_encode_bin without the call.
#[repr(C)]
pub struct qic_bin_writer {
    pub path: qic_bin_path,
    pub encoder: *mut qic_encoder,
}

/// A cursor for qic_get_bin(reader, context), which is qic_decode_bin without the call.
#[repr(C)]
pub struct qic_bin_reader {
    pub path: qic_bin_path,
    pub decoder: *mut qic_decoder,
}

impl qic_bin_writer {
    pub(crate) const CLOSED: Self = Self { path: qic_bin_path::CLOSED, encoder: null_mut() };
}

impl qic_bin_reader {
    pub(crate) const CLOSED: Self = Self { path: qic_bin_path::CLOSED, decoder: null_mut() };
}

/// The encoder's cursor, valid until finish; NULL for a NULL encoder. Inline bins and calls mix freely.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_bins(encoder: *mut qic_encoder) -> *mut qic_bin_writer {
    let found = unsafe { encoder::control(encoder, |_| Ok(())) } == QIC_OK;
    if found { unsafe { &raw mut (*encoder).cursor } } else { null_mut() }
}

/// The decoder's cursor, valid until finish; NULL for a NULL decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_bins(decoder: *mut qic_decoder) -> *mut qic_bin_reader {
    let found = unsafe { decoder::control(decoder, |_| Ok(())) } == QIC_OK;
    if found { unsafe { &raw mut (*decoder).cursor } } else { null_mut() }
}
