//! Arrays of symbols through the Rust API.

use fastrand::Rng;
use qic_core::{Decoder, Encoder, Level, Options};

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
