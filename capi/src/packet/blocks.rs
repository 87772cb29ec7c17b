//! Blocks of coefficients: a whole transform block, wavelet band or plane of residuals in one call.
//! This is the fastest way to code them, and needs no scan, no end of block and no contexts within
//! the block. Errors come out of finish.
//!
//! A block has `width` x `height` elements, each side from 1 to 65535, with the low frequencies in
//! its first row and column. `block` points to its first element, and its rows are `stride` elements
//! apart, which may be negative. A codec with a scan of its own passes a height of 1.
//!
//! The context predicts whether the block is empty and how far its non-zeros reach, so it says what
//! the codec knows of that: the plane, intra or inter, how full the neighbours were. It may depend on
//! every block before. Blocks have contexts of their own, numbered below options.contexts, and are
//! coded alike under every options.model. Sizes mix freely, also within a context.

use crate::packet::decoder::{self, qic_decoder};
use crate::packet::encoder::{self, qic_encoder};
use crate::pointers::{self, Block};
use qic_core::Coefficient;

/// Adds a block of any values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_block16(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const i16,
    width: u32,
    height: u32,
    stride: isize,
) {
    unsafe { encode(encoder, context, block, (width, height), stride) }
}

/// Reads a block that was written with this context, width and height, and writes every element.
/// Returns 0 if all are zero, and else 1 + the largest x + y of one that is not, so that the caller can
/// choose a cheaper inverse transform. After an error all are zero, unless `decoder` is NULL or the
/// error is in `block`, `width`, `height` or `stride`: then nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_block16(
    decoder: *mut qic_decoder,
    context: u32,
    block: *mut i16,
    width: u32,
    height: u32,
    stride: isize,
) -> u32 {
    unsafe { decode(decoder, context, block, (width, height), stride) }
}

/// About what the block would add to the packet now, in units of QIC_COST_ONE_BIT. Adds nothing.
/// `savings` is NULL, or takes width * height numbers, row after row: for each element, what moving it
/// one step towards zero would save. An error gives UINT64_MAX, and comes out of finish too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_block16_cost(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const i16,
    width: u32,
    height: u32,
    stride: isize,
    savings: *mut i32,
) -> u64 {
    unsafe { cost(encoder, context, block, (width, height), stride, savings) }
}

/// The same three for 32-bit elements. The same values give the same bytes, so each side may use
/// either type. qic_decode_block16 gives QIC_ERR_CORRUPT for a value that does not fit int16_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_block32(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const i32,
    width: u32,
    height: u32,
    stride: isize,
) {
    unsafe { encode(encoder, context, block, (width, height), stride) }
}

/// Like qic_decode_block16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_block32(
    decoder: *mut qic_decoder,
    context: u32,
    block: *mut i32,
    width: u32,
    height: u32,
    stride: isize,
) -> u32 {
    unsafe { decode(decoder, context, block, (width, height), stride) }
}

/// Like qic_encoder_block16_cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_block32_cost(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const i32,
    width: u32,
    height: u32,
    stride: isize,
    savings: *mut i32,
) -> u64 {
    unsafe { cost(encoder, context, block, (width, height), stride, savings) }
}

#[inline(always)]
unsafe fn encode<T: Coefficient>(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const T,
    size: (u32, u32),
    stride: isize,
) {
    unsafe {
        encoder::add(encoder, |core| {
            Block::new(block, size, stride).map(|rows| core.encode_rows(context, rows, size))
        })
    };
}

#[inline(always)]
unsafe fn decode<T: Coefficient>(
    decoder: *mut qic_decoder,
    context: u32,
    block: *mut T,
    size: (u32, u32),
    stride: isize,
) -> u32 {
    let mut extent = 0;
    unsafe {
        decoder::read(decoder, |core| {
            Block::new(block, size, stride)
                .map(|rows| extent = core.decode_rows(context, rows, size))
        })
    };
    extent
}

#[inline(always)]
unsafe fn cost<T: Coefficient>(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const T,
    size: (u32, u32),
    stride: isize,
    savings: *mut i32,
) -> u64 {
    let mut cost = u64::MAX;
    unsafe {
        encoder::add(encoder, |core| {
            let rows = Block::new(block, size, stride)?;
            let count = if savings.is_null() { 0 } else { size.0 as usize * size.1 as usize };
            core.rows_cost(context, rows, size, pointers::output(savings, count)?)
                .map(|found| cost = found)
        })
    };
    cost
}
