//! The items of a packet.

use super::input::{MIXED_LENGTH, MIXED_RADICES};
use super::{Calls, Coder, Family, Handles, Input, Outcome, Put, blocks, ok};
use crate::*;

/// An array: a pair of calls with the same arguments after the count.
macro_rules! array {
    ($name:literal, $input:ident, $put:ident, $get:ident $(, |$settings:pat_param| $more:expr)?) => {
        Coder {
            name: $name,
            family: Family::Arrays,
            input: Input::$input,
            calls: Calls::Item(
                |h, src, n| unsafe {
                    $(let $settings = h.settings;)?
                    ok($put(h.encoder()?, src.cast(), n as _ $(, $more)?))
                },
                |h, dst, n| unsafe {
                    $(let $settings = h.settings;)?
                    ok($get(h.decoder()?, dst.cast(), n as _ $(, $more)?))
                },
            ),
        }
    };
}

/// A call for each value. `$put` and `$get` know its place, and the settings.
macro_rules! values {
    ($name:literal, $input:ident, $kind:ty,
     |$handle:ident, $value:ident, $at:pat_param, $settings:pat_param| $put:expr, $get:expr) => {
        Coder {
            name: $name,
            family: Family::Values,
            input: Input::$input,
            calls: Calls::Item(
                |h, src, n| unsafe {
                    let ($handle, $settings) = (h.encoder()?, h.settings);
                    for at in 0..n {
                        let ($value, $at) = (*src.cast::<$kind>().add(at), at as u32);
                        $put;
                    }
                    Ok(())
                },
                |h, dst, n| unsafe {
                    let ($handle, $settings) = (h.decoder()?, h.settings);
                    for at in 0..n {
                        let $at = at as u32;
                        *dst.cast::<$kind>().add(at) = $get as $kind;
                    }
                    ok(qic_decoder_status($handle))
                },
            ),
        }
    };
}

/// A few contexts are busy, and all the others get a bin now and then.
pub(super) const fn context(at: u32) -> u32 {
    if at % 16 == 15 { at / 16 % 1024 } else { at % 3 }
}

static CONTEXTS: [u16; MIXED_LENGTH] = {
    let (mut contexts, mut at) = ([0; MIXED_LENGTH], 0);
    while at < MIXED_LENGTH {
        contexts[at] = context(at as u32) as u16;
        at += 1;
    }
    contexts
};

/// An array of values under [`CONTEXTS`].
macro_rules! value_array {
    ($name:literal, $put:ident, $get:ident) => {
        Coder {
            name: $name,
            family: Family::Arrays,
            input: Input::Words,
            calls: Calls::Item(
                |h, src, n| unsafe { ok($put(h.encoder()?, CONTEXTS.as_ptr(), src.cast(), n)) },
                |h, dst, n| unsafe { ok($get(h.decoder()?, CONTEXTS.as_ptr(), dst.cast(), n)) },
            ),
        }
    };
}

fn probability(at: u32) -> u32 {
    [0, 300, 20000, 32768, 65000, QIC_PROB_ONE][at as usize / 5 % 6]
}

/// Lets `put` try other elements first, with their low bit flipped, and then add the right ones.
unsafe fn search(h: &mut Handles, n: usize, put: impl Fn(*mut qic_encoder, usize, u32)) -> Outcome {
    let (encoder, mut cost) = (h.encoder()?, 0);
    for start in (0..n).step_by(100) {
        for (flip, end) in
            [(1, qic_encoder_rollback as unsafe extern "C" fn(_) -> _), (0, qic_encoder_commit)]
        {
            unsafe {
                ok(qic_encoder_checkpoint(encoder))?;
                (start..n.min(start + 100)).for_each(|at| put(encoder, at, flip));
                ok(qic_encoder_estimate(encoder, &mut cost))?;
                ok(end(encoder))?;
            }
        }
    }
    Ok(())
}

unsafe fn search_bins(h: &mut Handles, bins: *const u8, n: usize) -> Outcome {
    unsafe {
        search(h, n, |encoder, at, flip| {
            let (context, bit) = (context(at as u32), u32::from(*bins.add(at)) ^ flip);
            qic_encoder_bin_cost(encoder, context, bit);
            qic_encode_bin(encoder, context, bit);
        })
    }
}

unsafe fn search_values(h: &mut Handles, values: *const u8, n: usize) -> Outcome {
    unsafe {
        search(h, n, |encoder, at, flip| {
            let (context, value) = (context(at as u32), *values.cast::<u32>().add(at) ^ flip);
            qic_encoder_value_cost(encoder, context, value);
            qic_encoder_signed_cost(encoder, context, value as i32);
            qic_encoder_value_costs(encoder, context, value / 2, [0; 3].as_mut_ptr(), 3);
            qic_encoder_signed_costs(encoder, context, value as i32 / 2, [0; 3].as_mut_ptr(), 3);
            qic_encode_value(encoder, context, value);
        })
    }
}

/// `coder`, but added by `put`.
const fn searched(name: &'static str, coder: Coder, put: Put) -> Coder {
    let Calls::Item(_, get) = coder.calls else { unreachable!() };
    Coder { name, calls: Calls::Item(put, get), ..coder }
}

const BINS: Coder = values!(
    "bins",
    Bins,
    u8,
    |handle, bit, at, _| qic_encode_bin(handle, context(at), bit.into()),
    qic_decode_bin(handle, context(at))
);

const VALUES: Coder = values!(
    "values",
    Words,
    u32,
    |handle, value, at, _| qic_encode_value(handle, context(at), value),
    qic_decode_value(handle, context(at))
);

pub const ITEMS: &[Coder] = &[
    BINS,
    searched("searched bins", BINS, search_bins),
    values!(
        "inline bins",
        Bins,
        u8,
        |handle, bit, at, _| inline_put_bin(handle, context(at), bit.into()),
        inline_get_bin(handle, context(at))
    ),
    VALUES,
    searched("searched values", VALUES, search_values),
    values!(
        "signed values",
        Words,
        i32,
        |handle, value, _, _| qic_encode_signed(handle, 1023, value),
        qic_decode_signed(handle, 1023)
    ),
    Coder {
        name: "inline values",
        calls: Calls::Item(
            |h, src, n| unsafe {
                let writer = qic_encoder_values(h.encoder()?);
                for at in 0..n {
                    inline_put_value(writer, context(at as u32), *src.cast::<u32>().add(at));
                }
                Ok(())
            },
            |h, dst, n| unsafe {
                let reader = qic_decoder_values(h.decoder()?);
                for at in 0..n {
                    *dst.cast::<u32>().add(at) = inline_get_value(reader, context(at as u32));
                }
                ok(qic_decoder_status(h.decoder()?))
            },
        ),
        ..VALUES
    },
    value_array!("value array", qic_encode_value_array, qic_decode_value_array),
    value_array!("signed array", qic_encode_signed_array, qic_decode_signed_array),
    values!(
        "bins with probabilities",
        Bins,
        u8,
        |handle, bit, at, _| qic_encode_bin_prob(handle, probability(at), bit.into()),
        qic_decode_bin_prob(handle, probability(at))
    ),
    values!(
        "bypass",
        Words,
        u32,
        |handle, value, _, _| qic_encode_bypass(handle, value, 32),
        qic_decode_bypass(handle, 32)
    ),
    values!(
        "uniform",
        Digits,
        u32,
        |handle, value, _, settings| qic_encode_uniform(handle, value, settings.radix()),
        qic_decode_uniform(handle, settings.radix())
    ),
    values!(
        "symbol",
        Bytes,
        u8,
        |handle, value, at, _| qic_encode_symbol(handle, (at % 4) << 8, value.into(), 8),
        qic_decode_symbol(handle, (at % 4) << 8, 8)
    ),
    values!(
        "uint",
        Words,
        u32,
        |handle, value, at, _| qic_encode_uint(handle, at % 2 * QIC_INT_CONTEXTS, value),
        qic_decode_uint(handle, at % 2 * QIC_INT_CONTEXTS)
    ),
    values!(
        "sint",
        Words,
        i32,
        |handle, value, _, _| qic_encode_sint(handle, 1024 - QIC_INT_CONTEXTS, value),
        qic_decode_sint(handle, 1024 - QIC_INT_CONTEXTS)
    ),
    blocks::BLOCKS16,
    blocks::BLOCKS32,
    blocks::PLANE,
    blocks::SEARCHED,
    array!("bits", Bits, qic_encode_bits, qic_decode_bits),
    array!("symbols8", Bytes, qic_encode_symbols8, qic_decode_symbols8),
    array!("symbols16", Symbols16, qic_encode_symbols16, qic_decode_symbols16),
    array!("markov 1", Bytes, qic_encode_markov8, qic_decode_markov8, |_| 1),
    array!("markov 2", Bytes, qic_encode_markov8, qic_decode_markov8, |_| 2),
    array!("sorted32", Sorted32, qic_encode_sorted32, qic_decode_sorted32),
    array!("sorted64", Sorted64, qic_encode_sorted64, qic_decode_sorted64),
    array!("keys", Keys, qic_encode_sorted_keys, qic_decode_sorted_keys, |s| s.key_size()),
    array!("digits", Digits, qic_encode_digits, qic_decode_digits, |s| s.radix()),
    array!("mixed digits", MixedDigits, qic_encode_mixed_digits, qic_decode_mixed_digits, |_| {
        MIXED_RADICES.as_ptr()
    }),
    array!("permutation", Permutation, qic_encode_permutation, qic_decode_permutation),
    array!("tree", Tree, qic_encode_tree, qic_decode_tree),
    Coder {
        name: "path",
        family: Family::Arrays,
        input: Input::Path,
        calls: Calls::Item(
            |h, src, n| unsafe {
                ok(qic_encode_path(h.encoder()?, h.path_table()?, src, n as u32, QIC_PATH_ANY_END))
            },
            |h, dst, n| unsafe {
                ok(qic_decode_path(h.decoder()?, h.path_table()?, dst, n as u32, QIC_PATH_ANY_END))
            },
        ),
    },
];
