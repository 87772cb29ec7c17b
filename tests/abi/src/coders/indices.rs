//! Rank and unrank on every kind of table, and tapered codes.

use super::{Calls, Coder, Family, Input, Outcome, Sink, ok};
use crate::*;

fn ranked(sink: &mut Sink, rank: impl FnOnce(*mut u8, usize, &mut u32) -> qic_status) -> Outcome {
    let mut nbits = 0;
    let status = rank(sink.bytes, sink.capacity, &mut nbits);
    sink.size = nbits.div_ceil(8) as usize;
    ok(status)
}

macro_rules! index {
    ($name:literal, $input:ident, $table:ident, $rank:ident, $unrank:ident $(, $end:expr)?) => {
        Coder {
            name: $name,
            family: Family::Indices,
            input: Input::$input,
            calls: Calls::Stream(
                |h, src, n, sink| unsafe {
                    let table = h.$table()?;
                    ranked(sink, |index, room, nbits| {
                        $rank(table, src.cast(), n as u32, $($end,)? index, room, nbits)
                    })
                },
                |h, (index, size), dst, n| unsafe {
                    ok($unrank(h.$table()?, index, size, n as u32, $($end,)? dst.cast()))
                },
            ),
        }
    };
}

macro_rules! binomial_index {
    ($name:literal, $table:ident) => {
        Coder {
            name: $name,
            family: Family::Indices,
            input: Input::Bits,
            calls: Calls::Stream(
                |h, src, n, sink| unsafe {
                    let table = h.$table()?;
                    ranked(sink, |index, room, nbits| {
                        qic_rank(table, src, n as u32, index, room, &mut h.ones, nbits)
                    })
                },
                |h, (index, size), dst, n| unsafe {
                    ok(qic_unrank(h.$table()?, index, size, n as u32, h.ones, dst))
                },
            ),
        }
    };
}

pub(super) const CODERS: &[Coder] = &[
    binomial_index!("index of bits", table),
    binomial_index!("index of bits, compact", compact_table),
    index!("index of digits", Digits, radix_table, qic_radix_rank, qic_radix_unrank),
    index!("index of mixed digits", MixedDigits, mixed_table, qic_radix_rank, qic_radix_unrank),
    index!(
        "index of a permutation",
        Permutation,
        permutation_table,
        qic_permutation_rank,
        qic_permutation_unrank
    ),
    index!("index of a tree", Tree, tree_table, qic_tree_rank, qic_tree_unrank),
    index!("index of a path", Path, path_table, qic_path_rank, qic_path_unrank, QIC_PATH_ANY_END),
    Coder {
        name: "tapered",
        family: Family::Indices,
        input: Input::Digits,
        calls: Calls::Stream(
            |h, src, n, sink| unsafe {
                let (radix, mut nbits) = (h.settings.radix(), 0);
                let status =
                    qic_tapered_encode(src.cast(), n, radix, sink.bytes, sink.capacity, &mut nbits);
                sink.size = nbits.div_ceil(8) as usize;
                ok(status)
            },
            |h, (bits, size), dst, n| unsafe {
                ok(qic_tapered_decode(bits, size, n, h.settings.radix(), dst.cast(), &mut 0))
            },
        ),
    },
];
