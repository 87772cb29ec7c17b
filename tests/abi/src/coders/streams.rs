//! The pumps and the arithmetic coders.

use super::{Calls, Coder, Family, Handles, Input, Outcome, Sink, Source, ok};
use crate::*;
use std::ptr::{null, null_mut};

/// Odd symbols have a count of zero.
static EVEN_COUNTS: [u32; 256] = {
    let (mut counts, mut symbol) = ([0; 256], 0);
    while symbol < 256 {
        counts[symbol] = u32::MAX >> (symbol / 8);
        symbol += 2;
    }
    counts
};

macro_rules! zakharov {
    ($name:literal, $input:ident, $counts:expr) => {
        Coder {
            name: $name,
            family: Family::Zakharov,
            input: Input::$input,
            calls: Calls::Stream(
                |_, src, n, sink| unsafe {
                    ok(qic_zakharov_encode(
                        $counts,
                        256,
                        src,
                        n,
                        sink.bytes,
                        sink.capacity,
                        &mut sink.size,
                    ))
                },
                |_, (src, size), dst, n| unsafe {
                    ok(qic_zakharov_decode($counts, 256, src, size, dst, n))
                },
            ),
        }
    };
}

pub(super) const CODERS: &[Coder] = &[
    Coder {
        name: "pump",
        family: Family::Pumps,
        input: Input::Bits,
        calls: Calls::Stream(
            |h, src, n, sink| unsafe {
                ok(qic_pump_encode(
                    h.pump()?,
                    src,
                    n as u64,
                    sink.bytes,
                    sink.capacity,
                    &mut sink.size,
                    null_mut(),
                ))
            },
            |h, (src, size), dst, n| unsafe {
                ok(qic_pump_decode(h.pump()?, src, size, dst, n as u64))
            },
        ),
    },
    Coder {
        name: "arithmetic bytes",
        family: Family::Arithmetic,
        input: Input::Bytes,
        calls: Calls::Stream(
            |h, src, n, sink| unsafe {
                encode_arithmetic(h, sink, |encoder| ok(qic_arith_encode_bytes(encoder, 0, src, n)))
            },
            |h, src, dst, n| unsafe {
                decode_arithmetic(h, src, |decoder, done| {
                    let mut decoded = 0;
                    let status = qic_arith_decode_bytes(
                        decoder,
                        0,
                        dst.wrapping_add(*done),
                        n - *done,
                        &mut decoded,
                    );
                    *done += decoded;
                    status
                })
            },
        ),
    },
    Coder {
        name: "arithmetic symbols",
        family: Family::Arithmetic,
        input: Input::Bytes,
        calls: Calls::Stream(encode_symbols, decode_symbols),
    },
    zakharov!("Zakharov, adaptive", Bytes, null()),
    zakharov!("Zakharov, fixed", EvenBytes, EVEN_COUNTS.as_ptr()),
];

unsafe fn encode_arithmetic(
    h: &mut Handles,
    sink: &mut Sink,
    add: impl FnOnce(*mut qic_arith_encoder) -> Outcome,
) -> Outcome {
    let encoder = h.arith_encoder()?;
    unsafe {
        ok(qic_arith_encoder_reset(encoder))?;
        add(encoder)?;
        ok(qic_arith_encoder_flush(encoder))?;
        ok(qic_arith_encoder_take(encoder, sink.bytes, sink.capacity, &mut sink.size))?;
        let (mut spill, mut size) = ([0; 512], 1);
        while size > 0 {
            ok(qic_arith_encoder_take(encoder, spill.as_mut_ptr(), spill.len(), &mut size))?;
            sink.size += size;
        }
    }
    sink.end()
}

/// Feeds a piece whenever `read`, which counts what it has done, needs one.
unsafe fn decode_arithmetic(
    h: &mut Handles,
    (src, size): Source,
    mut read: impl FnMut(*mut qic_arith_decoder, &mut usize) -> qic_status,
) -> Outcome {
    let (decoder, piece) =
        (h.arith_decoder()?, [usize::MAX, 1, 7, 1000][h.settings.variant(4) as usize]);
    let (mut fed, mut done, mut unread) = (0, 0, 0);
    unsafe {
        ok(qic_arith_decoder_reset(decoder))?;
        loop {
            match read(decoder, &mut done) {
                status if status != QIC_NEED_INPUT as qic_status => break ok(status)?,
                _ if fed == size => return Err(QIC_ERR_CORRUPT),
                _ => {}
            }
            let more = piece.min(size - fed);
            ok(qic_arith_decoder_feed(decoder, src.add(fed), more))?;
            fed += more;
        }
        ok(qic_arith_decoder_flush(decoder, &mut unread))?;
    }
    if fed - unread == size { Ok(()) } else { Err(QIC_ERR_CORRUPT) }
}

/// A byte is three digits in these radices, each under a context of its own.
const ALPHABETS: [u32; 3] = [2, 16, 8];
const WEIGHTS: [u32; 3] = [1, 2, 32];

unsafe fn encode_symbols(h: &mut Handles, src: *const u8, n: usize, sink: &mut Sink) -> Outcome {
    unsafe {
        encode_arithmetic(h, sink, |encoder| {
            (0..3 * n).try_for_each(|at| {
                let (alphabet, weight) = (ALPHABETS[at % 3], WEIGHTS[at % 3]);
                let symbol = u32::from(*src.add(at / 3)) / weight % alphabet;
                ok(qic_arith_encode_symbol(encoder, at as u32 % 3, symbol, alphabet))
            })
        })
    }
}

unsafe fn decode_symbols(h: &mut Handles, src: Source, dst: *mut u8, n: usize) -> Outcome {
    unsafe {
        decode_arithmetic(h, src, |decoder, at| {
            while *at < 3 * n {
                let (digit, byte, mut symbol) = (*at % 3, dst.add(*at / 3), 0);
                let status =
                    qic_arith_decode_symbol(decoder, digit as u32, ALPHABETS[digit], &mut symbol);
                if status != QIC_OK {
                    return status;
                }
                assert!(symbol < ALPHABETS[digit]);
                *byte = if digit == 0 { 0 } else { *byte } + (symbol * WEIGHTS[digit]) as u8;
                *at += 1;
            }
            QIC_OK
        })
    }
}
