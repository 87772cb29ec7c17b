use super::model::{Model, rates};
use super::rules::{FLOOR, TOTAL};
use super::*;
use crate::engine::kernels::cdf::ENTRIES;
use crate::{CpuLevel, Error};
use fastrand::Rng;

const RULES: [Rule; 4] = [Rule::Mixing, Rule::Proportional, Rule::Window, Rule::Precise];

fn coders(settings: Settings, level: CpuLevel) -> (Encoder, Decoder) {
    let (mut encoder, mut decoder) =
        (Encoder::new(settings).unwrap(), Decoder::new(settings).unwrap());
    (encoder.level, decoder.level) = (level, level);
    (encoder, decoder)
}

/// Noise, skewed stretches, and runs long enough to drive every other symbol to the floor.
fn varied(rng: &mut Rng, alphabet: u32, len: usize) -> Vec<u8> {
    let mut symbols = Vec::new();
    while symbols.len() < len {
        let favourite = [0, alphabet - 1, rng.u32(..alphabet)][rng.usize(..3)];
        let noise = [0, 2, 50, 100][rng.usize(..4)];
        for _ in 0..rng.usize(..=len / 2 + 1) {
            symbols
                .push(if rng.u32(..100) < noise { rng.u32(..alphabet) } else { favourite } as u8);
        }
    }
    symbols.truncate(len);
    symbols
}

/// Checks the total on the way; a start out of order fails here too.
fn least_weight(model: &Model, alphabet: u32) -> u32 {
    let (unused, starts) = model.contexts[0].cdf.split_at(ENTRIES - alphabet as usize);
    assert!(unused.iter().all(|&start| start == 0));
    let bounds: Vec<u32> = starts.iter().map(|&start| start.into()).chain([TOTAL]).collect();
    let weights: Vec<u32> = bounds.windows(2).map(|b| b[1].checked_sub(b[0]).unwrap()).collect();
    assert_eq!(weights.iter().sum::<u32>(), TOTAL);
    weights.into_iter().min().unwrap()
}

fn finish(encoder: &mut Encoder) -> Vec<u8> {
    encoder.flush().unwrap();
    encoder.take(usize::MAX).unwrap().to_vec()
}

#[test]
fn the_total_and_the_floor_hold_after_every_update_on_every_level() {
    let mut rng = Rng::with_seed(1);
    for (rule, alphabet) in RULES.into_iter().flat_map(|rule| (2..=16).map(move |n| (rule, n))) {
        for rate in [*rates(rule).start(), rng.u32(rates(rule)), *rates(rule).end()] {
            let symbols = varied(&mut rng, alphabet, 2000);
            let mut first_stream = None;
            for level in CpuLevel::available() {
                let (mut encoder, mut decoder) =
                    coders(Settings { contexts: 1, rule, rate }, level);
                for &symbol in &symbols {
                    encoder.encode_symbol(0, symbol.into(), alphabet).unwrap();
                    assert!(least_weight(&encoder.model, alphabet) >= FLOOR);
                }
                let stream = finish(&mut encoder);
                decoder.feed(&stream).unwrap();
                for &symbol in &symbols {
                    assert_eq!(decoder.decode_symbol(0, alphabet), Ok(Some(symbol.into())));
                }
                assert_eq!(decoder.flush(), Ok(0));
                assert_eq!(decoder.model.contexts[0].cdf, encoder.model.contexts[0].cdf);
                assert_eq!(*first_stream.get_or_insert(stream.clone()), stream);
            }
        }
    }
}

#[test]
fn a_long_run_reaches_the_floor_and_every_symbol_stays_codable() {
    for rule in [Rule::Mixing, Rule::Proportional, Rule::Precise] {
        for (run, rare) in [(0, 15), (15, 0), (7, 8), (7, 6)] {
            let settings = Settings { rule, ..Settings::default() };
            let (mut encoder, mut decoder) = coders(settings, CpuLevel::in_use());
            (0..3000).for_each(|_| encoder.encode_symbol(0, run, 16).unwrap());
            let (_, width) = encoder.model.contexts[0].share(run as usize, TOTAL / 2);
            assert_eq!(2 * width, TOTAL - 15 * FLOOR);
            encoder.encode_symbol(0, rare, 16).unwrap();
            decoder.feed(&finish(&mut encoder)).unwrap();
            assert!((0..3000).all(|_| decoder.decode_symbol(0, 16) == Ok(Some(run))));
            assert_eq!(decoder.decode_symbol(0, 16), Ok(Some(rare)));
        }
    }
}

#[test]
fn bytes_are_decoded_while_they_are_still_being_encoded() {
    let mut rng = Rng::with_seed(2);
    for round in 0..90 {
        let rule = RULES[round % RULES.len()];
        let settings = Settings { contexts: 20, rule, rate: rng.u32(rates(rule)) };
        let text = varied(&mut rng, 256, if round < 30 { round } else { 9000 });
        for level in CpuLevel::available() {
            let (mut encoder, mut decoder) = coders(settings, level);
            let (mut stream, mut back, mut done) = (Vec::new(), vec![0; text.len()], 0);
            for portion in text.chunks(1 << rng.u32(..12)) {
                encoder.encode_bytes(3, portion).unwrap();
                let piece = encoder.take(rng.usize(..=portion.len())).unwrap();
                stream.extend(piece);
                decoder.feed(piece).unwrap();
                done += decoder.decode_bytes(3, &mut back[done..]).unwrap();
            }
            for byte in finish(&mut encoder) {
                stream.push(byte);
                decoder.feed(&[byte]).unwrap();
                done += decoder.decode_bytes(3, &mut back[done..]).unwrap();
            }
            assert_eq!((done, decoder.flush()), (text.len(), Ok(0)));
            assert_eq!(back, text);

            // Neither the portions nor the choice of call changes the stream.
            encoder.reset();
            for &byte in &text {
                let (high, low) = (u32::from(byte >> 4), u32::from(byte & 15));
                encoder.encode_symbol(3, high, 16).unwrap();
                encoder.encode_symbol(4 + high, low, 16).unwrap();
            }
            assert_eq!(finish(&mut encoder), stream);
        }
    }
}

#[test]
fn without_a_flush_the_decoder_is_only_a_few_bytes_behind() {
    let mut rng = Rng::with_seed(3);
    let (mut encoder, mut decoder) = coders(Settings::default(), CpuLevel::in_use());
    let mut behind = 0;
    for _ in 0..5000 {
        encoder.encode_bytes(0, &[rng.u8(..)]).unwrap();
        decoder.feed(encoder.take(usize::MAX).unwrap()).unwrap();
        behind = behind + 1 - decoder.decode_bytes(0, &mut [0; 64]).unwrap();
        assert!(behind < 16, "{behind}");
    }
}

#[test]
fn each_flushed_message_is_whole_and_no_shorter_piece_is() {
    let mut rng = Rng::with_seed(4);
    let (mut encoder, mut decoder) =
        coders(Settings { contexts: 18, ..Settings::default() }, CpuLevel::in_use());
    for len in 1..200 {
        // The lone symbol makes the two coders swap nibbles.
        let (kind, text) = (rng.u32(..3), varied(&mut rng, 256, len));
        encoder.encode_symbol(17, kind, 3).unwrap();
        encoder.encode_bytes(0, &text).unwrap();
        let message = finish(&mut encoder);
        let (last, most) = message.split_last().unwrap();

        assert_eq!(decoder.decode_symbol(17, 3), Ok(None));
        decoder.feed(most).unwrap();
        assert_eq!(decoder.decode_symbol(17, 3), Ok(Some(kind)));
        let mut back = vec![0; len];
        let done = decoder.decode_bytes(0, &mut back).unwrap();
        assert!(done < len);
        decoder.feed(&[*last]).unwrap();
        assert_eq!(decoder.decode_bytes(0, &mut back[done..]), Ok(len - done));
        assert_eq!((back, decoder.flush()), (text, Ok(0)));
    }
    decoder.feed(b"trailer").unwrap();
    assert_eq!(decoder.flush(), Ok(7));
}

/// Decoding one half, 1000..., gives the symbols that keep a carry open for longest.
#[test]
fn a_carry_crosses_any_number_of_steps() {
    for (first, rest, last) in [(0xC0, 0x00, 0x55), (0xBF, 0xFF, 0x55), (0x00, 0x00, 0x00)] {
        let (mut encoder, mut decoder) = coders(Settings::default(), CpuLevel::in_use());
        decoder.feed(&[&[first][..], &[rest; 300], &[last; 40]].concat()).unwrap();
        let mut text = vec![0; 30_000];
        let len = decoder.decode_bytes(0, &mut text).unwrap();
        text.truncate(len);

        decoder.reset();
        for byte in &text {
            encoder.encode_bytes(0, &[*byte]).unwrap();
            decoder.feed(encoder.take(usize::MAX).unwrap()).unwrap();
        }
        decoder.feed(&finish(&mut encoder)).unwrap();
        let mut back = vec![0; len];
        assert_eq!(decoder.decode_bytes(0, &mut back), Ok(len));
        assert_eq!((back, decoder.flush()), (text, Ok(0)));
    }
}

#[test]
fn damage_is_noticed_at_the_flush() {
    let mut rng = Rng::with_seed(5);
    let text: Vec<u8> = (0..200).map(|_| rng.u8(..40)).collect();
    let (mut encoder, mut decoder) = coders(Settings::default(), CpuLevel::in_use());
    encoder.encode_bytes(0, &text).unwrap();
    let stream = finish(&mut encoder);
    let mut unnoticed = 0;
    for bit in 0..stream.len() * 8 {
        let mut damaged = stream.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        decoder.reset();
        decoder.feed(&damaged).unwrap();
        let whole = decoder.decode_bytes(0, &mut [0; 200]) == Ok(200);
        unnoticed += usize::from(whole && decoder.flush() == Ok(0));
    }
    assert!(unnoticed * 100 < stream.len() * 8, "{unnoticed}");
}

#[test]
fn a_steady_source_costs_little_over_its_entropy() {
    let mut rng = Rng::with_seed(6);
    // Symbol i has probability 2^-(i + 1), and the last two are equal: 1.875 bits.
    let symbols: Vec<u32> = (0..80_000).map(|_| (rng.u32(..) | 16).trailing_zeros()).collect();
    for rule in RULES {
        let mut encoder = Encoder::new(Settings { rule, ..Settings::default() }).unwrap();
        symbols.iter().for_each(|&symbol| encoder.encode_symbol(0, symbol, 5).unwrap());
        let size = finish(&mut encoder).len();
        assert!((18_650..18_950).contains(&size), "{rule:?}: {size}");
    }
}

#[test]
fn misuse_is_refused_and_sticks_until_a_reset() {
    let new = |contexts, rate| Encoder::new(Settings { contexts, rule: Rule::Window, rate }).err();
    assert_eq!([new(0, 8), new(1, 3), new(1, 11)], [Some(Error::Argument); 3]);
    assert_eq!(new(MAX_CONTEXTS + 1, 8), Some(Error::Limit));

    let (mut encoder, mut decoder) = coders(Settings::default(), CpuLevel::in_use());
    for (context, symbol, alphabet) in [(17, 0, 2), (1, 0, 1), (1, 0, 17), (1, 4, 4), (0, 0, 5)] {
        encoder.encode_symbol(0, 0, 4).unwrap();
        assert_eq!(encoder.encode_symbol(context, symbol, alphabet), Err(Error::Argument));
        assert_eq!(encoder.flush(), Err(Error::Argument));
        assert_eq!(encoder.take(9), Err(Error::Argument));
        encoder.reset();
    }
    assert_eq!(finish(&mut encoder), []);
    assert_eq!(encoder.encode_bytes(1, b"x"), Err(Error::Argument));
    assert_eq!(decoder.decode_bytes(u32::MAX, &mut [0]), Err(Error::Argument));
    assert_eq!(decoder.feed(b"x"), Err(Error::Argument));
}
