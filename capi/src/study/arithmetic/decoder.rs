//! Decoding an arithmetic stream as it arrives.
//!
//! Feed what has arrived, and repeat the encoder's calls, with the same contexts and alphabets.

use super::encoder::settings;
use crate::fence::{contain, fence};
use crate::pointers;
use crate::size_t;
use crate::status::{QIC_NEED_INPUT, QIC_OK, qic_status, status_of};
use qic_core::Result;
use qic_core::arithmetic::Decoder;
use std::mem::MaybeUninit;

/// Decodes a qic_arith_encoder's stream from pieces of any size. Errors and threads are as there.
pub struct qic_arith_decoder {
    core: Decoder,
}

/// Any error spoils the stream. `body` tells whether it had all the input that it needed.
#[inline(always)]
unsafe fn with_decoder(
    decoder: *mut qic_arith_decoder,
    body: impl FnOnce(&mut Decoder) -> Result<bool>,
) -> qic_status {
    let complete = unsafe { pointers::borrow_mut(decoder) }.and_then(|handle| {
        contain(|| body(&mut handle.core)).inspect_err(|&error| handle.core.fail(error))
    });
    match complete {
        Ok(true) => QIC_OK,
        Ok(false) => QIC_NEED_INPUT,
        Err(error) => status_of(Err(error)),
    }
}

/// Makes a decoder; the first three arguments are the encoder's. `*decoder` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decoder_new(
    contexts: u32,
    rule: i32,
    rate: u32,
    decoder: *mut *mut qic_arith_decoder,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(decoder, || {
            Ok(qic_arith_decoder { core: Decoder::new(settings(contexts, rule, rate)?)? })
        })
    })
}

/// Frees a decoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decoder_free(decoder: *mut qic_arith_decoder) {
    unsafe { pointers::destroy(decoder) }
}

/// Starts a new stream: forgets the contexts, any error, and input not yet read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decoder_reset(decoder: *mut qic_arith_decoder) -> qic_status {
    fence(|| unsafe { pointers::borrow_mut(decoder) }.map(|handle| handle.core.reset()))
}

/// Gives the decoder the next piece of the stream. It keeps a copy until it has read it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decoder_feed(
    decoder: *mut qic_arith_decoder,
    src: *const u8,
    size: size_t,
) -> qic_status {
    unsafe { with_decoder(decoder, |core| core.feed(pointers::input(src, size)?).map(|()| true)) }
}

/// Reads a symbol, or reads nothing and returns QIC_NEED_INPUT. If no more input
/// is to come, that means that the stream was cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decode_symbol(
    decoder: *mut qic_arith_decoder,
    context: u32,
    alphabet: u32,
    symbol: *mut u32,
) -> qic_status {
    unsafe {
        let symbol = pointers::result(symbol, 0);
        with_decoder(decoder, |core| {
            let symbol = symbol?;
            Ok(core.decode_symbol(context, alphabet)?.map(|found| *symbol = found).is_some())
        })
    }
}

/// Reads up to `count` bytes and sets `*decoded`. If they are fewer than `count`, it
/// returns QIC_NEED_INPUT; the rest of `bytes` may have been overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decode_bytes(
    decoder: *mut qic_arith_decoder,
    context: u32,
    bytes: *mut u8,
    count: size_t,
    decoded: *mut size_t,
) -> qic_status {
    // Output is zeroed before use. All of it on every call would be quadratic under small feeds.
    const PORTION: usize = 4096;
    unsafe {
        let decoded = pointers::result(decoded, 0);
        with_decoder(decoder, |core| {
            let decoded = decoded?;
            pointers::input(bytes.cast::<MaybeUninit<u8>>(), count)?;
            loop {
                let wanted = PORTION.min(count - *decoded);
                let portion = pointers::output(bytes.wrapping_add(*decoded), wanted)?;
                let got = core.decode_bytes(context, portion)?;
                *decoded += got;
                if got < wanted || *decoded == count {
                    return Ok(got == wanted);
                }
            }
        })
    }
}

/// Call this wherever the encoder flushed; it needs no more input. It sets `*unread`, unless
/// that is NULL, to how many of the bytes fed lie beyond the flush. QIC_ERR_CORRUPT here
/// catches most damage, but the stream has no checksum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_decoder_flush(
    decoder: *mut qic_arith_decoder,
    unread: *mut size_t,
) -> qic_status {
    unsafe {
        let mut unwanted = 0;
        let unread = if unread.is_null() { Ok(&mut unwanted) } else { pointers::result(unread, 0) };
        with_decoder(decoder, |core| {
            let unread = unread?;
            *unread = core.flush()?;
            Ok(true)
        })
    }
}
