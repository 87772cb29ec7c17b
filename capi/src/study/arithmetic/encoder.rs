//! An adaptive arithmetic coder without division, for a stream that must be decoded as it arrives.
//!
//! Encode symbols or bytes, take the finished bytes whenever you like, and end with a flush.
//! The stream is no packet, and holds neither settings nor lengths.

use crate::fence::{contain, fence};
use crate::pointers;
use crate::size_t;
use crate::status::{qic_status, status_of};
use qic_core::arithmetic::{self, Encoder, Rule, Settings};
use qic_core::{Error, Result};

/// Moves the CDF towards the symbol seen. The fastest rule, and good unless symbols are rare.
pub const QIC_ARITH_RULE_MIXING: i32 = 0;
/// Every symbol gives a fixed part of its weight to the symbol seen.
pub const QIC_ARITH_RULE_PROPORTIONAL: i32 = 1;
/// Counts the last 2^rate symbols, and forgets older ones entirely.
pub const QIC_ARITH_RULE_WINDOW: i32 = 2;
/// Mixing with finer steps, and rates up to 15: for rare symbols and long steady streams.
/// Since 1.1; earlier releases refuse it with QIC_ERR_ARGUMENT.
pub const QIC_ARITH_RULE_PRECISE: i32 = 3;

/// A rate that suits most data.
pub const QIC_ARITH_RATE_DEFAULT: u32 = 8;
/// How many contexts the calls for bytes use, from the one that they are given.
pub const QIC_ARITH_BYTE_CONTEXTS: u32 = 17;
/// The most contexts that an arithmetic coder can have.
pub const QIC_ARITH_MAX_CONTEXTS: u32 = 1048576;
const _: () = assert!(
    QIC_ARITH_RATE_DEFAULT == arithmetic::DEFAULT_RATE
        && QIC_ARITH_BYTE_CONTEXTS == arithmetic::BYTE_CONTEXTS
        && QIC_ARITH_MAX_CONTEXTS == arithmetic::MAX_CONTEXTS
);

/// Contexts, and the bytes not yet taken. The first error spoils the stream, and every call
/// returns it until a reset, so a loop needs no checks. One thread at a time may use it.
pub struct qic_arith_encoder {
    core: Encoder,
}

pub(super) fn settings(contexts: u32, rule: i32, rate: u32) -> Result<Settings> {
    let rule = match rule {
        QIC_ARITH_RULE_MIXING => Rule::Mixing,
        QIC_ARITH_RULE_PROPORTIONAL => Rule::Proportional,
        QIC_ARITH_RULE_WINDOW => Rule::Window,
        QIC_ARITH_RULE_PRECISE => Rule::Precise,
        _ => return Err(Error::Argument),
    };
    Ok(Settings { contexts, rule, rate })
}

/// Any error, a bad pointer too, spoils the stream.
#[inline(always)]
unsafe fn with_encoder(
    encoder: *mut qic_arith_encoder,
    body: impl FnOnce(&mut Encoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { pointers::borrow_mut(encoder) }.and_then(|handle| {
        contain(|| body(&mut handle.core)).inspect_err(|&error| handle.core.fail(error))
    }))
}

/// Makes an encoder with `contexts` contexts (at least 1). Each learns by `rule`, a
/// QIC_ARITH_RULE_ value, and remembers about 2^rate symbols (rate 4 to 10, or to 15 if precise).
/// A context takes 64 bytes, 128 if precise, and 2^rate more for a window. `*encoder` is NULL
/// after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encoder_new(
    contexts: u32,
    rule: i32,
    rate: u32,
    encoder: *mut *mut qic_arith_encoder,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(encoder, || {
            Ok(qic_arith_encoder { core: Encoder::new(settings(contexts, rule, rate)?)? })
        })
    })
}

/// Frees an encoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encoder_free(encoder: *mut qic_arith_encoder) {
    unsafe { pointers::destroy(encoder) }
}

/// Starts a new stream: forgets the contexts, any error, and bytes not yet taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encoder_reset(encoder: *mut qic_arith_encoder) -> qic_status {
    fence(|| unsafe { pointers::borrow_mut(encoder) }.map(|handle| handle.core.reset()))
}

/// Adds a symbol below `alphabet`, which is 2 to 16 and always the same for one context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encode_symbol(
    encoder: *mut qic_arith_encoder,
    context: u32,
    symbol: u32,
    alphabet: u32,
) -> qic_status {
    unsafe { with_encoder(encoder, |core| core.encode_symbol(context, symbol, alphabet)) }
}

/// Adds bytes, each as two symbols below 16: its high nibble h under `context`, and its
/// low nibble under context + 1 + h. The decoder may ask for them in other portions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encode_bytes(
    encoder: *mut qic_arith_encoder,
    context: u32,
    bytes: *const u8,
    count: size_t,
) -> qic_status {
    unsafe {
        with_encoder(encoder, |core| core.encode_bytes(context, pointers::input(bytes, count)?))
    }
}

/// Makes all symbols so far decodable from the bytes that can now be taken, at a cost of
/// under five bytes. The contexts keep what they learned. Every stream ends with a flush.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encoder_flush(encoder: *mut qic_arith_encoder) -> qic_status {
    unsafe { with_encoder(encoder, Encoder::flush) }
}

/// Moves up to `capacity` finished bytes of the stream to `dst`, at any time, and sets
/// `*written`. When that is less than `capacity`, no more are ready. Until a flush, the
/// stream lags by tens of symbols, or by thousands where symbols are nearly certain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_arith_encoder_take(
    encoder: *mut qic_arith_encoder,
    dst: *mut u8,
    capacity: size_t,
    written: *mut size_t,
) -> qic_status {
    unsafe {
        let written = pointers::result(written, 0);
        with_encoder(encoder, |core| {
            let written = written?;
            if dst.is_null() && capacity > 0 {
                return Err(Error::Argument);
            }
            let bytes = core.take(capacity)?;
            *written = bytes.len();
            pointers::copy_out(bytes, dst, capacity)
        })
    }
}
