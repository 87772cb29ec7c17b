//! Arrays of symbols through the Rust API.

use fastrand::Rng;
use qic_core::{Decoder, Encoder, Error, Level, Options};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

fn options(level: Level) -> Options {
    let mut options = Options::default();
    options.level = level;
    options
}

/// The packet of `symbols`, checked by decoding it.
fn packet8(symbols: &[u8], order: u32, level: Level) -> Vec<u8> {
    let mut encoder = Encoder::new(&options(level)).unwrap();
    encoder.encode_markov8(symbols, order).unwrap();
    let packet = encoder.packet().unwrap().to_vec();
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    let mut decoded = vec![0xA5; symbols.len()];
    decoder.start(&packet).unwrap();
    decoder.decode_markov8(&mut decoded, order).unwrap();
    decoder.finish().unwrap();
    assert!(decoded == symbols, "{} symbols, order {order}, {level:?}", symbols.len());
    packet
}

fn packet16(symbols: &[u16], level: Level) -> Vec<u8> {
    let mut encoder = Encoder::new(&options(level)).unwrap();
    encoder.encode_symbols16(symbols).unwrap();
    let packet = encoder.packet().unwrap().to_vec();
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    let mut decoded = vec![0xA5A5; symbols.len()];
    decoder.start(&packet).unwrap();
    decoder.decode_symbols16(&mut decoded).unwrap();
    decoder.finish().unwrap();
    assert!(decoded == symbols, "{} symbols, {level:?}", symbols.len());
    packet
}

fn geometric(rng: &mut Rng, mean: f64) -> usize {
    (-mean * (1.0 - rng.f64()).ln()) as usize
}

/// Bytes of a random alphabet, skew and memory.
fn random_source(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut alphabet: Vec<u8> = (0..=255).collect();
    if rng.bool() {
        rng.shuffle(&mut alphabet);
    }
    let most = 1 << rng.u32(..=8);
    alphabet.truncate(rng.usize(1..=most));
    let (mean, memory) = (0.1 * 2f64.powf(12.0 * rng.f64()), rng.usize(..3));
    let mut before = [0, 0];
    let mut draw = || {
        let rank = geometric(rng, mean) + before[..memory].iter().sum::<usize>();
        before = [rank % alphabet.len(), before[0]];
        alphabet[before[0]]
    };
    (0..len).map(|_| draw()).collect()
}

#[test]
fn arrays_of_every_kind_round_trip() {
    let mut rng = Rng::with_seed(1);
    let long = [4095, 4096, 4099, 8192, 8193, 30_000, 131_071, 131_072, 131_073, 300_000];
    for len in (0..300).chain(long).chain((300..20_000).step_by(397)) {
        let bytes = random_source(&mut rng, len);
        let highs = random_source(&mut rng, len);
        let wide: Vec<u16> = bytes
            .iter()
            .zip(highs)
            .map(|(&low, high)| u16::from_le_bytes([low ^ high, high]))
            .collect();
        for level in LEVELS {
            (0..=2).for_each(|order| drop(packet8(&bytes, order, level)));
            packet16(&wide, level);
        }
    }
}

#[test]
fn arrays_longer_than_a_span_round_trip() {
    let mut rng = Rng::with_seed(2);
    let text = markov_source(&mut rng, 1 << 16, 2);
    let bytes: Vec<u8> = text.iter().copied().cycle().take((1 << 22) + 5000).collect();
    assert!(packet8(&bytes, 2, Level::Default).len() < bytes.len() / 3);
    let wide: Vec<u16> =
        bytes[..(1 << 19) + 77].iter().map(|&byte| u16::from(byte) * 301).collect();
    assert!(packet16(&wide, Level::Default).len() < wide.len() * 2 / 3);
}

/// Each byte is a small step from a function of the `order` bytes before it.
fn markov_source(rng: &mut Rng, len: usize, order: usize) -> Vec<u8> {
    let mut bytes = vec![0u8; len];
    for i in order..len {
        let context =
            bytes[i - order..i].iter().fold(0, |sum, &byte| 5 * sum + 3 * usize::from(byte));
        bytes[i] = ((context + geometric(rng, 1.0)) % 32) as u8;
    }
    bytes
}

/// The empirical entropy, in bytes, of the last symbol of each window under those before it.
fn entropy<T: Ord>(symbols: &[T], order: usize) -> f64 {
    let concentration = |width: usize| {
        let mut counts = std::collections::BTreeMap::new();
        symbols
            .windows(order + 1)
            .for_each(|window| *counts.entry(&window[..width]).or_insert(0.0) += 1.0);
        counts.values().map(|&count: &f64| count * count.log2()).sum::<f64>()
    };
    (concentration(order) - concentration(order + 1)) / 8.0
}

/// The size in bytes under the best prefix code, without its table.
fn huffman_size(bytes: &[u8]) -> f64 {
    let mut weights = vec![0; 256];
    bytes.iter().for_each(|&byte| weights[usize::from(byte)] += 1);
    weights.retain(|&weight| weight > 0);
    let mut bits = 0;
    while weights.len() > 1 {
        weights.sort_by(|a, b| b.cmp(a));
        let joined = weights.pop().unwrap() + weights.pop().unwrap();
        weights.push(joined);
        bits += joined;
    }
    f64::from(bits) / 8.0
}

#[test]
fn bytes_come_close_to_their_entropy() {
    let mut rng = Rng::with_seed(3);
    for mean in [0.5, 2.0, 8.0, 40.0] {
        let bytes: Vec<u8> = (0..400_000).map(|_| geometric(&mut rng, mean) as u8).collect();
        let bound = entropy(&bytes, 0);
        let [fast, default, best] = LEVELS.map(|level| packet8(&bytes, 0, level).len() as f64);
        assert!(default < 1.0025 * bound && best < 1.0015 * bound, "{mean}: {default} {best}");
        // The fast level is a Huffman code, but for nodes that are far from balanced.
        assert!(fast < (1.001 * huffman_size(&bytes)).min(1.04 * bound), "{mean}: {fast}");
    }
}

#[test]
fn wide_symbols_come_close_to_their_entropy() {
    let mut rng = Rng::with_seed(4);
    for mean in [3.0, 300.0] {
        let mut residual = || (geometric(&mut rng, mean) as i16 * [1, -1][rng.usize(..2)]) as u16;
        let symbols: Vec<u16> = (0..300_000).map(|_| residual()).collect();
        let excess = packet16(&symbols, Level::Default).len() as f64 / entropy(&symbols, 0) - 1.0;
        assert!(excess < 0.006, "{mean}: {excess}");
    }
}

#[test]
fn markov_sources_come_close_to_their_conditional_entropy() {
    let mut rng = Rng::with_seed(5);
    for (order, contexts) in [(1, 32.0), (2, 1024.0)] {
        let bytes = markov_source(&mut rng, 300_000, order);
        let size = packet8(&bytes, order as u32, Level::Default).len();
        // The empirical entropy leaves out the tables, which here name up to ten symbols each.
        let excess = (size as f64 - entropy(&bytes, order)) / contexts;
        assert!(excess < 25.0, "order {order}: {excess} bytes a context");
        assert!(2 * size < packet8(&bytes, order as u32 - 1, Level::Default).len());
    }
}

#[test]
fn order_two_finds_two_interleaved_sources() {
    let mut rng = Rng::with_seed(13);
    let [left, right] = [(); 2].map(|()| markov_source(&mut rng, 50_000, 1));
    let woven: Vec<u8> = left.iter().zip(&right).flat_map(|(&a, &b)| [a, b]).collect();
    let apart = packet8(&[left, right].concat(), 1, Level::Default).len();
    assert!(packet8(&woven, 2, Level::Default).len() < apart + apart / 100);
}

#[test]
fn the_best_level_follows_a_change_of_alphabet() {
    let mut rng = Rng::with_seed(6);
    let bytes: Vec<u8> = (0..1 << 17).map(|i| (i >> 14) as u8 * 16 + rng.u8(..16)).collect();
    assert!(packet8(&bytes, 0, Level::Best).len() < bytes.len() / 2 + 64);
}

#[test]
fn the_steepest_counts_round_trip() {
    let (mut bytes, mut counts) = (Vec::new(), (1, 1));
    for symbol in 0..24 {
        bytes.extend(std::iter::repeat_n(symbol, counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    Rng::with_seed(7).shuffle(&mut bytes);
    for level in LEVELS {
        assert!(packet8(&bytes, 0, level).len() < bytes.len() / 3);
    }
}

#[test]
fn random_input_grows_by_two_bytes_at_most() {
    let mut rng = Rng::with_seed(8);
    for len in (1..100).chain([300, 1000, 10_000, 100_000, 700_000]) {
        let bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        let wide: Vec<u16> = (0..len).map(|_| rng.u16(..)).collect();
        for level in LEVELS {
            assert!((0..=2).all(|order| packet8(&bytes, order, level).len() <= len + 2), "{len}");
            assert!(packet16(&wide, level).len() <= 2 * len + 2, "{len}");
        }
    }
}

#[test]
fn nearly_random_bytes_grow_by_one_byte_at_most() {
    let mut rng = Rng::with_seed(14);
    for round in 0..300 {
        let len = if round % 30 == 0 { 300_000 } else { rng.usize(200..6000) };
        // About as much skew as a table costs.
        let skew = rng.f64() * 24.0 / (len as f64).sqrt();
        let mut draw =
            || if rng.f64() < skew { rng.u8(..).min(rng.u8(..)) / 3 } else { rng.u8(..) };
        let bytes: Vec<u8> = (0..len).map(|_| draw()).collect();
        for level in LEVELS {
            assert!(packet8(&bytes, 0, level).len() <= len + 1, "{len} {level:?}");
        }
    }
}

#[test]
fn trivial_arrays_take_a_few_bytes() {
    let mut rng = Rng::with_seed(9);
    let three: Vec<u16> = (0..8000).map(|_| [7, 7, 30_000, 65_535][rng.usize(..4)]).collect();
    for level in LEVELS {
        for order in 0..=2 {
            assert_eq!(packet8(&[], order, level).len(), 0);
            assert_eq!(packet8(&vec![200; 500_000], order, level).len(), 2);
        }
        assert_eq!(packet16(&[], level).len(), 0);
        assert_eq!(packet16(&vec![54_321; 500_000], level).len(), 4);
        assert!(packet16(&three, level).len() as f64 <= entropy(&three, 0) + 24.0);
    }
}

#[test]
fn an_order_above_two_is_refused() {
    let mut encoder = Encoder::new(&Options::default()).unwrap();
    assert_eq!(encoder.encode_markov8(&[], 3), Err(Error::Argument));
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    decoder.start(&[]).unwrap();
    assert_eq!(decoder.decode_markov8(&mut [], 3), Err(Error::Argument));
}

#[test]
fn scratch_memory_does_not_grow_with_the_array() {
    let mut options = Options::default();
    options.max_memory = Some(640 << 10);
    let bytes: Vec<u8> =
        (0..8 << 20).map(|i| if i % 4099 == 0 { (i / 7 % 5) as u8 } else { 9 }).collect();
    let (mut encoder, mut decoder) =
        (Encoder::new(&options).unwrap(), Decoder::new(&options).unwrap());
    let mut decoded = vec![0; bytes.len()];
    encoder.encode_symbols8(&bytes).unwrap();
    decoder.start(encoder.packet().unwrap()).unwrap();
    decoder.decode_symbols8(&mut decoded).unwrap();
    assert!(decoded == bytes);
    encoder.next_packet();
    // Sorting by context takes a copy of the span, once any context is worth a stream.
    let chained = markov_source(&mut Rng::with_seed(12), 1 << 20, 1);
    assert_eq!(encoder.encode_markov8(&chained, 1), Err(Error::Limit));
}

#[test]
fn sorting_by_context_fits_the_documented_memory() {
    // Every byte is a context, and the packets stay small.
    let bytes: Vec<u8> = (0..5_000_000u32).map(|i| (i + i / 1000) as u8).collect();
    let wide: Vec<u16> =
        bytes[..1_100_000].iter().map(|&byte| u16::from(byte / 255) * 300).collect();
    let (mut bytes_back, mut wide_back) = (vec![0; bytes.len()], vec![0; wide.len()]);
    let capped = |kilobytes: usize| {
        let mut options = Options::default();
        options.max_memory = Some(1000 * kilobytes);
        options
    };
    for (order, encoding, decoding) in
        [(Some(1), 5000, 5000), (Some(2), 14_000, 5000), (None, 1500, 1500)]
    {
        let mut encoder = Encoder::new(&capped(encoding)).unwrap();
        let mut decoder = Decoder::new(&capped(decoding)).unwrap();
        match order {
            Some(order) => encoder.encode_markov8(&bytes, order).unwrap(),
            None => encoder.encode_symbols16(&wide).unwrap(),
        }
        decoder.start(encoder.packet().unwrap()).unwrap();
        match order {
            Some(order) => decoder.decode_markov8(&mut bytes_back, order).unwrap(),
            None => decoder.decode_symbols16(&mut wide_back).unwrap(),
        }
    }
    assert!(bytes_back == bytes && wide_back == wide);
}

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn warm_handles_allocate_nothing() {
    let mut bytes = markov_source(&mut Rng::with_seed(15), 200_000, 2);
    bytes[150_000..].iter_mut().for_each(|byte| *byte /= 8);
    let wide: Vec<u16> = bytes.iter().map(|&byte| u16::from(byte) * 77).collect();
    let (mut bytes_back, mut wide_back) = (bytes.clone(), wide.clone());
    for level in LEVELS {
        let mut encoder = Encoder::new(&options(level)).unwrap();
        let mut decoder = Decoder::new(&options(level)).unwrap();
        let [cold, warm] = [(); 2].map(|()| {
            let before = ALLOCATIONS.get();
            (0..=2).for_each(|order| encoder.encode_markov8(&bytes, order).unwrap());
            encoder.encode_symbols16(&wide).unwrap();
            decoder.start(encoder.packet().unwrap()).unwrap();
            encoder.next_packet();
            (0..=2).for_each(|order| decoder.decode_markov8(&mut bytes_back, order).unwrap());
            decoder.decode_symbols16(&mut wide_back).unwrap();
            decoder.finish().unwrap();
            ALLOCATIONS.get() - before
        });
        assert!(cold > 0 && warm == 0, "{level:?}: {cold}, then {warm}");
    }
}

#[test]
fn a_small_stack_is_enough() {
    let run = || {
        let bytes = markov_source(&mut Rng::with_seed(10), 200_000, 2);
        let wide: Vec<u16> = bytes.iter().map(|&byte| u16::from(byte) * 77).collect();
        packet8(&bytes, 2, Level::Best).len() + packet16(&wide, Level::Best).len()
    };
    let thread = std::thread::Builder::new().stack_size(48 << 10).spawn(run).unwrap();
    assert!(thread.join().unwrap() > 0);
}

#[test]
fn damaged_packets_give_an_error_or_symbols() {
    let mut rng = Rng::with_seed(11);
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    let (mut tried, mut refused) = (0, 0);
    for round in 0..400 {
        let len = rng.usize(1..[60, 900, 20_000][round % 3]);
        let (bytes, order, level) =
            (random_source(&mut rng, len), rng.u32(..4), LEVELS[rng.usize(..3)]);
        let mut wide: Vec<u16> = bytes.iter().map(|&byte| u16::from(byte) * 99).collect();
        let whole = if order == 3 { packet16(&wide, level) } else { packet8(&bytes, order, level) };
        let mut decoded = bytes;
        for _ in 0..40 {
            let mut packet = whole.clone();
            // Tables lie at the two ends of a packet.
            let reach = packet.len().min(1 << rng.u32(..12));
            let depth = rng.usize(..reach);
            let at = if rng.bool() { depth } else { packet.len() - 1 - depth };
            match rng.u8(..8) {
                0 => packet.truncate(at),
                1 => packet[..at].fill([0, 0xFF][rng.usize(..2)]),
                2 => rng.fill(&mut packet[at..]),
                _ => packet[at] ^= 1 << rng.u8(..8),
            }
            let read = decoder.start(&packet).and_then(|()| match order {
                3 => decoder.decode_symbols16(&mut wide),
                _ => decoder.decode_markov8(&mut decoded, order),
            });
            let result = read.and(decoder.finish());
            assert!(matches!(result, Ok(()) | Err(Error::Corrupt | Error::Version)), "{result:?}");
            tried += 1;
            refused += usize::from(result.is_err());
        }
    }
    assert!(2 * refused > tried, "{refused} of {tried}");
}
