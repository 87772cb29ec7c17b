//! The calls on an open packet, by their names in a script.

use qic_core::enumerative::PathTable;
use qic_core::{Decoder, Encoder, Result};

use super::{Values, blocks, filled, narrow, widen};

fn probability(first: u32, step: u32, i: u32) -> u32 {
    ((u64::from(first) + u64::from(step) * u64::from(i)) % 65537) as u32
}

fn spaced(n: u32, period: u32, radix: u32) -> Vec<u32> {
    (0..n).map(|i| if i % period == 0 { radix } else { 1 }).collect()
}

fn contexts(n: u32, first: u32, spread: u32) -> Vec<u16> {
    (0..n).map(|i| (first + i % spread) as u16).collect()
}

pub fn path_end(end: u32) -> Option<u32> {
    (end != u32::MAX).then_some(end)
}

/// A constraint of 5 states and 3 symbols, in which several steps lead to one state.
pub fn walk(offset: u32, state: u32, symbol: u8) -> Option<u32> {
    let symbol = u32::from(symbol);
    ((offset + state + symbol) % 4 != 3).then_some((state * state + symbol) % 5)
}

/// The table for the run-length limits d and k, or for `walk` if there are none.
pub fn path_table(n: u32, precision: u32, limits: &[u32]) -> Result<PathTable> {
    match *limits {
        [d, k] => PathTable::run_length_limited(n, d, k, precision),
        _ => PathTable::new(n, 5, 3, precision, walk),
    }
}

pub fn encode(encoder: &mut Encoder, call: &str, arguments: &[u32], values: &[u64]) -> Result<()> {
    let mut each = |put: &dyn Fn(&mut Encoder, u32, u32)| {
        (0..).zip(values).for_each(|(i, &value)| put(encoder, i, value as u32));
        Ok(())
    };
    match (call, arguments) {
        ("bins", &[_, first, spread]) => each(&|e, i, v| e.encode_bin(first + i % spread, v == 1)),
        ("bins_prob", &[_, first, step]) => {
            each(&|e, i, v| e.encode_bin_prob(probability(first, step, i), v == 1))
        }
        ("bypass", &[_, nbits]) => each(&|e, _, v| e.encode_bypass(v, nbits)),
        ("uniform", &[_, n]) => each(&|e, _, v| e.encode_uniform(v, n)),
        ("symbol", &[_, context, nbits]) => each(&|e, _, v| e.encode_symbol(context, v, nbits)),
        ("uint", &[_, context]) => each(&|e, _, v| e.encode_uint(context, v)),
        ("sint", &[_, context]) => each(&|e, _, v| e.encode_sint(context, v as i32)),
        ("signed", &[_, first, spread]) => {
            each(&|e, i, v| e.encode_signed(first + i % spread, v as i32))
        }
        ("unsigned", &[_, first, spread]) => each(&|e, i, v| e.encode_value(first + i % spread, v)),
        ("signed_array", &[n, first, spread]) => {
            let values: Vec<_> = values.iter().map(|&value| value as i32).collect();
            encoder.encode_signed_array(&contexts(n, first, spread), &values)
        }
        ("blocks16", _) => blocks::encode::<i16>(encoder, arguments, values),
        ("blocks32", _) => blocks::encode::<i32>(encoder, arguments, values),
        ("bits", &[nbits]) => encoder.encode_bits(&narrow(values), nbits.into()),
        ("symbols8", _) => encoder.encode_symbols8(&narrow(values)),
        ("symbols16", _) => encoder.encode_symbols16(&narrow(values)),
        ("markov8", &[_, order]) => encoder.encode_markov8(&narrow(values), order),
        ("sorted32", _) => encoder.encode_sorted32(&narrow(values)),
        ("sorted64", _) => encoder.encode_sorted64(values),
        ("sorted_keys", &[_, size]) => encoder.encode_sorted_keys(&narrow(values), size as usize),
        ("digits", &[_, radix]) => encoder.encode_digits(&narrow(values), radix),
        ("mixed_digits", radices) => encoder.encode_mixed_digits(&narrow(values), radices),
        ("spaced_digits", &[n, period, radix]) => {
            encoder.encode_mixed_digits(&narrow(values), &spaced(n, period, radix))
        }
        ("permutation", _) => encoder.encode_permutation(&narrow(values)),
        ("tree", &[nodes]) => encoder.encode_tree(&narrow(values), nodes),
        ("path", &[n, precision, end, ref limits @ ..]) => {
            let table = path_table(n, precision, limits)?;
            encoder.encode_path(&table, &narrow(values), path_end(end))
        }
        _ => panic!("no such call: {call} {arguments:?}"),
    }
}

pub fn decode(decoder: &mut Decoder, call: &str, arguments: &[u32]) -> Result<Values> {
    let mut each = |count: u32, get: &dyn Fn(&mut Decoder, u32) -> u32| {
        Ok(widen(&(0..count).map(|i| get(decoder, i)).collect::<Vec<_>>()))
    };
    match (call, arguments) {
        ("bins", &[n, first, spread]) => each(n, &|d, i| d.decode_bin(first + i % spread).into()),
        ("bins_prob", &[n, first, step]) => {
            each(n, &|d, i| d.decode_bin_prob(probability(first, step, i)).into())
        }
        ("bypass", &[n, nbits]) => each(n, &|d, _| d.decode_bypass(nbits)),
        ("uniform", &[n, bound]) => each(n, &|d, _| d.decode_uniform(bound)),
        ("symbol", &[n, context, nbits]) => each(n, &|d, _| d.decode_symbol(context, nbits)),
        ("uint", &[n, context]) => each(n, &|d, _| d.decode_uint(context)),
        ("sint", &[n, context]) => each(n, &|d, _| d.decode_sint(context) as u32),
        ("signed", &[n, first, spread]) => {
            each(n, &|d, i| d.decode_signed(first + i % spread) as u32)
        }
        ("unsigned", &[n, first, spread]) => each(n, &|d, i| d.decode_value(first + i % spread)),
        ("signed_array", &[n, first, spread]) => filled(n, |out: &mut [u32]| {
            decoder.decode_signed_array(&contexts(n, first, spread), bytemuck::cast_slice_mut(out))
        }),
        ("blocks16", _) => blocks::decode::<i16>(decoder, arguments),
        ("blocks32", _) => blocks::decode::<i32>(decoder, arguments),
        ("bits", &[n]) => filled(n.div_ceil(8), |out| decoder.decode_bits(out, n.into())),
        ("symbols8", &[n]) => filled(n, |out| decoder.decode_symbols8(out)),
        ("symbols16", &[n]) => filled(n, |out| decoder.decode_symbols16(out)),
        ("markov8", &[n, order]) => filled(n, |out| decoder.decode_markov8(out, order)),
        ("sorted32", &[n]) => filled(n, |out| decoder.decode_sorted32(out)),
        ("sorted64", &[n]) => filled(n, |out| decoder.decode_sorted64(out)),
        ("sorted_keys", &[n, size]) => {
            filled(n * size, |out| decoder.decode_sorted_keys(out, size as usize))
        }
        ("digits", &[n, radix]) => filled(n, |out| decoder.decode_digits(out, radix)),
        ("mixed_digits", radices) => {
            filled(radices.len() as u32, |out| decoder.decode_mixed_digits(out, radices))
        }
        ("spaced_digits", &[n, period, radix]) => {
            filled(n, |out| decoder.decode_mixed_digits(out, &spaced(n, period, radix)))
        }
        ("permutation", &[n]) => filled(n, |out| decoder.decode_permutation(out)),
        ("tree", &[nodes]) => filled(nodes.div_ceil(4), |out| decoder.decode_tree(out, nodes)),
        ("path", &[n, precision, end, ref limits @ ..]) => {
            let table = path_table(n, precision, limits)?;
            filled(n, |out| decoder.decode_path(&table, out, path_end(end)))
        }
        _ => panic!("no such call: {call} {arguments:?}"),
    }
}
