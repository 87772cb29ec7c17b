//! The streams of the arithmetic coders, by their names in a script.

use qic_core::arithmetic::zakharov::{self, Counts};
use qic_core::arithmetic::{Decoder, Encoder, Rule, Settings};
use qic_core::{Error, Result};

use super::{Values, filled, narrow, widen};

/// Symbols take turns among this many contexts; context c has the alphabet c + 2.
const SYMBOL_CONTEXTS: u32 = 15;

fn settings(rule: u32, rate: u32) -> Settings {
    let rule = [Rule::Mixing, Rule::Proportional, Rule::Window, Rule::Precise][rule as usize];
    Settings { contexts: 32, rule, rate }
}

fn counts(alphabet: u32, fixed: &[u32]) -> Counts<'_> {
    match fixed {
        [] => Counts::Adaptive { alphabet: alphabet as usize },
        _ => Counts::Fixed(fixed),
    }
}

pub fn encode(call: &str, arguments: &[u32], values: &[u64]) -> Result<Vec<u8>> {
    match (call, arguments) {
        ("arith_symbols" | "arith_bytes", &[_, rule, rate, period]) => {
            let mut encoder = Encoder::new(settings(rule, rate))?;
            for piece in values.chunks(period as usize) {
                if call == "arith_bytes" {
                    encoder.encode_bytes(0, &narrow(piece))?;
                } else {
                    for (context, &symbol) in (0..SYMBOL_CONTEXTS).cycle().zip(piece) {
                        encoder.encode_symbol(context, symbol as u32, context + 2)?;
                    }
                }
                encoder.flush()?;
            }
            Ok(encoder.take(usize::MAX)?.into())
        }
        ("zakharov", &[_, alphabet, ref fixed @ ..]) => {
            zakharov::encode(counts(alphabet, fixed), &narrow(values))
        }
        _ => panic!("no such call: {call} {arguments:?}"),
    }
}

pub fn decode(call: &str, arguments: &[u32], bytes: &[u8]) -> Result<Values> {
    match (call, arguments) {
        ("arith_symbols" | "arith_bytes", &[n, rule, rate, period]) => {
            let mut decoder = Decoder::new(settings(rule, rate))?;
            decoder.feed(bytes)?;
            let (mut values, mut unread) = (Values::new(), bytes.len());
            for start in (0..n).step_by(period as usize) {
                let len = period.min(n - start) as usize;
                if call == "arith_bytes" {
                    let mut piece = vec![0; len];
                    let decoded = decoder.decode_bytes(0, &mut piece)?;
                    values.extend(widen(&piece[..decoded]));
                } else {
                    for context in (0..SYMBOL_CONTEXTS).cycle().take(len) {
                        values.extend(decoder.decode_symbol(context, context + 2)?.map(u64::from));
                    }
                }
                unread = decoder.flush()?;
            }
            if unread == 0 { Ok(values) } else { Err(Error::Corrupt) }
        }
        ("zakharov", &[n, alphabet, ref fixed @ ..]) => {
            filled(n, |out| zakharov::decode(counts(alphabet, fixed), bytes, out))
        }
        _ => panic!("no such call: {call} {arguments:?}"),
    }
}
