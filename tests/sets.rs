//! Sorted lists: round trips, the promised size, and bad input.

use fastrand::Rng;
use num_bigint::BigUint;
use qic_core::{Decoder, Encoder, Error, Level, Options, Result};

const WINDOW: usize = 1 << 16;

struct Coders {
    encoder: Encoder,
    decoder: Decoder,
}

impl Coders {
    fn at(level: Level) -> Self {
        let mut options = Options::default();
        options.level = level;
        // Memory must not follow the count: the longest list here has 24 MB of gaps.
        options.max_memory = Some(8 << 20);
        Self { encoder: Encoder::new(&options).unwrap(), decoder: Decoder::new(&options).unwrap() }
    }

    fn packet(&mut self, encode: impl FnOnce(&mut Encoder) -> Result<()>) -> Vec<u8> {
        self.encoder.next_packet();
        encode(&mut self.encoder).unwrap();
        self.encoder.packet().unwrap().to_vec()
    }

    fn read(
        &mut self,
        packet: &[u8],
        decode: impl FnOnce(&mut Decoder) -> Result<()>,
    ) -> Result<()> {
        self.decoder.start(packet)?;
        decode(&mut self.decoder)?;
        self.decoder.finish()
    }

    /// The size of `values`, once they have made the round trip.
    fn size(&mut self, values: &[u64]) -> usize {
        let packet = self.packet(|encoder| encoder.encode_sorted64(values));
        let mut back = vec![0; values.len()];
        self.read(&packet, |decoder| decoder.decode_sorted64(&mut back)).unwrap();
        assert!(back == values, "{} values", values.len());
        packet.len()
    }

    fn key_size(&mut self, keys: &[BigUint], width: usize) -> usize {
        let padded = |key: &BigUint| {
            let bytes = key.to_bytes_be();
            [vec![0; width - bytes.len()], bytes].concat()
        };
        let bytes: Vec<u8> = keys.iter().flat_map(padded).collect();
        let packet = self.packet(|encoder| encoder.encode_sorted_keys(&bytes, width));
        let mut back = vec![1; bytes.len()];
        self.read(&packet, |decoder| decoder.decode_sorted_keys(&mut back, width)).unwrap();
        assert!(back == bytes, "{} keys of {width} bytes", keys.len());
        packet.len()
    }

    fn check_promise(&mut self, values: &[u64], name: &str) {
        let (count, largest) = (values.len() as u128, u128::from(values[values.len() - 1]));
        let repeats = values.windows(2).any(|pair| pair[0] == pair[1]);
        let spare = if repeats { largest } else { largest + 1 - count };
        let (size, most) = (self.size(values), promised(count as f64, spare as f64));
        assert!(size as f64 <= most, "{name}: {count} up to {largest} take {size}, over {most:.1}");
    }
}

/// log2 C(count + spare, count) + 0.3% + 10 bytes.
fn promised(count: f64, spare: f64) -> f64 {
    let (few, many) = (count.min(spare), count.max(spare));
    let bits: f64 = (1..=few as u64).map(|i| (1.0 + many / i as f64).log2()).sum();
    bits / 8.0 * 1.003 + 10.0
}

fn from_gaps(count: usize, mut gap: impl FnMut(&mut Rng, u64) -> u64) -> Vec<u64> {
    let (mut rng, mut value) = (Rng::with_seed(count as u64), 0);
    let next = |index| {
        value += gap(&mut rng, index);
        value
    };
    (0..count as u64).map(next).collect()
}

/// A geometric number: what lies between the members of a random set.
fn skip(rng: &mut Rng, mean: f64) -> u64 {
    ((1.0 - rng.f64()).ln() / -(1.0 / mean).ln_1p()) as u64
}

/// A name, a list of `count` values, and the bits a value that its source needs, or a little more.
fn structured(count: usize) -> Vec<(&'static str, Vec<u64>, f64)> {
    let list = |gap: fn(&mut Rng, u64) -> u64| from_gaps(count, gap);
    vec![
        ("constant", list(|_, i| if i == 0 { 77 } else { 0 }), 0.0),
        ("progression", list(|_, _| 1_000_003), 0.0),
        ("quadratic", list(|_, i| 7 * i + 3), 0.0),
        ("cubic", list(|_, i| i * i + 5), 0.0),
        ("periodic", list(|_, i| [6, 4, 2, 4, 2, 4, 6, 2][i as usize % 8]), 0.0),
        ("even blocks", list(|_, i| if i % 100 == 0 { 9000 } else { 1 }), 0.0),
        ("multiples", list(|rng, _| 4096 * (1 + skip(rng, 1.0))), 2.02),
        ("jitter", list(|rng, _| 1_000_000 + rng.u64(..16)), 4.02),
        ("few gaps", list(|rng, _| [1000, 61_003, 86_400, 7][rng.usize(..4)]), 2.02),
        ("runs", list(|rng, _| if rng.u8(..64) == 0 { 2 + skip(rng, 1e5) } else { 1 }), 0.43),
        ("clusters", list(|rng, i| 1 + skip(rng, if i % 200 == 0 { 1e8 } else { 3.0 })), 3.6),
    ]
}

#[test]
fn every_small_list_round_trips_within_the_promise() {
    let mut coders = Coders::at(Level::Default);
    assert_eq!(coders.size(&[]), 0);
    for members in 1..1u32 << 12 {
        let set: Vec<u64> = (0..12).filter(|bit| members >> bit & 1 == 1).collect();
        coders.check_promise(&set, "set");
        let multiset: Vec<u64> = (0..).zip(&set).map(|(index, value)| value - index).collect();
        coders.check_promise(&multiset, "multiset");
    }
    for extremes in [&[u64::MAX][..], &[0, u64::MAX], &[0, 0, u64::MAX], &[0, 1, 1 << 63, u64::MAX]]
    {
        coders.check_promise(extremes, "extremes");
    }
}

#[test]
fn random_lists_of_any_density_keep_the_promise() {
    for level in [Level::Default, Level::Best] {
        let mut coders = Coders::at(level);
        for count in [2, 3, 9, 30, 100, 333, 1000, 5000, 20_000, WINDOW + 1, 2 * WINDOW + 9] {
            for mean in [1e-4, 2e-3, 0.03, 0.3, 0.5, 1.0, 7.9, 8.1, 17.0, 1e3, 1e12] {
                coders.check_promise(&from_gaps(count, |rng, _| 1 + skip(rng, mean)), "set");
                coders.check_promise(&from_gaps(count, |rng, _| skip(rng, mean)), "multiset");
            }
        }
    }
}

#[test]
fn awkward_lists_keep_the_promise() {
    let mut coders = Coders::at(Level::Default);
    for count in [50, 3000, WINDOW + 1, 5 * WINDOW + 4] {
        // Small low bits are the worst case for sending them raw.
        for low_bits in [1, 2, 8] {
            let gap =
                |rng: &mut Rng, _| 1 + (skip(rng, 4.2) << low_bits) + u64::from(rng.u8(..) < 9);
            coders.check_promise(&from_gaps(count, gap), "small low bits");
        }
        let late = count as u64 - 4;
        coders.check_promise(
            &from_gaps(count, |_, i| 1 + u64::from(i > late) * (i % 3)),
            "late holes",
        );
        coders.check_promise(&from_gaps(count, |_, i| 1 + u64::from(i % 1025 == 1)), "even holes");
        let halves = |rng: &mut Rng, i| 1 + skip(rng, if i < late / 2 { 0.4 } else { 0.6 });
        coders.check_promise(&from_gaps(count, halves), "two densities");
    }
    coders.check_promise(&from_gaps(3_000_000, |rng, _| 1 + skip(rng, 2e-5)), "nearly full");
}

#[test]
fn structure_comes_out_far_below_the_bound() {
    for level in [Level::Fast, Level::Default, Level::Best] {
        let mut coders = Coders::at(level);
        for count in [4000, WINDOW + 3000] {
            for (name, values, bits) in structured(count) {
                let slack = if level == Level::Fast { 1.07 } else { 1.0 };
                let most = (count as f64 * bits / 8.0 * slack) as usize + 64;
                let size = coders.size(&values);
                assert!(size <= most, "{name}, {count} at {level:?}: {size}, over {most}");
            }
        }
    }
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    let quintic: Vec<u64> = (0..5000u64).map(|index| index.pow(5) + 3 * index).collect();
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    let size = thread.spawn(move || Coders::at(Level::Default).size(&quintic)).unwrap();
    assert!(size.join().unwrap() < 40);
}

#[test]
fn narrow_and_wide_integers_share_their_bytes() {
    let mut coders = Coders::at(Level::Default);
    for (name, mut values, _) in structured(700) {
        values.retain(|&value| value < 1 << 32);
        values.push(u32::MAX.into());
        let narrow: Vec<u32> = values.iter().map(|&value| value as u32).collect();
        let packet = coders.packet(|encoder| encoder.encode_sorted32(&narrow));
        assert_eq!(packet, coders.packet(|encoder| encoder.encode_sorted64(&values)), "{name}");
        let mut back = vec![0; narrow.len()];
        coders.read(&packet, |decoder| decoder.decode_sorted32(&mut back)).unwrap();
        assert_eq!(back, narrow, "{name}");

        *values.last_mut().unwrap() += 1;
        let packet = coders.packet(|encoder| encoder.encode_sorted64(&values));
        let outcome = coders.read(&packet, |decoder| decoder.decode_sorted32(&mut back));
        assert_eq!(outcome, Err(Error::Corrupt), "{name}");
    }
}

#[test]
fn random_keys_of_any_width_keep_the_promise() {
    let (mut coders, mut rng) = (Coders::at(Level::Default), Rng::with_seed(2));
    for width in [1, 3, 8, 9, 10, 16, 17, 20, 32, 63, 64] {
        for count in [1, 2, 5, 100, 3000] {
            let key =
                |_| BigUint::from_bytes_be(&(0..width).map(|_| rng.u8(..)).collect::<Vec<_>>());
            let mut keys: Vec<BigUint> = (0..count).map(key).collect();
            keys.sort();
            let largest: f64 = keys[count - 1].to_string().parse().unwrap();
            let size = coders.key_size(&keys, width);
            assert!(size as f64 <= promised(count as f64, largest), "{count} of {width}: {size}");
        }
    }
    assert_eq!(coders.key_size(&[], 10), 0);
    assert!(coders.key_size(&[BigUint::ZERO, (BigUint::from(1u8) << 512) - 1u8], 64) < 75);
}

#[test]
fn structured_keys_come_out_far_below_the_bound() {
    let mut coders = Coders::at(Level::Default);
    let start = (BigUint::from(0xABCDu32) << 128u32) - 1000u32;
    let stride = BigUint::from(3u8).pow(60);
    let progression: Vec<_> = (0..WINDOW + 99).map(|index| &start + &stride * index).collect();
    assert!(coders.key_size(&progression, 20) < 50);
    let far = |index: u32| &start + (BigUint::from(index / 500) << 100u32) + index;
    assert!(coders.key_size(&(0..5000).map(far).collect::<Vec<_>>(), 20) < 70);
}

#[test]
fn a_fall_anywhere_is_refused() {
    let mut encoder = Encoder::new(&Options::default()).unwrap();
    let mut refused = |encode: &dyn Fn(&mut Encoder) -> Result<()>| {
        assert_eq!(encode(&mut encoder), Err(Error::Argument));
        assert_eq!(encoder.packet().err(), Some(Error::Argument));
    };
    for at in [1, 500, WINDOW, WINDOW + 1, 2 * WINDOW + 9] {
        let mut values: Vec<u32> = (5..).take(2 * WINDOW + 10).collect();
        values[at] -= 2;
        refused(&|encoder| encoder.encode_sorted32(&values));
    }
    refused(&|encoder| encoder.encode_sorted64(&[u64::MAX, 0]));
    refused(&|encoder| encoder.encode_sorted_keys(b"b________a~~~~~~~~", 9));
    refused(&|encoder| encoder.encode_sorted_keys(b"abc", 2));
    refused(&|encoder| encoder.encode_sorted_keys(b"", 0));
    assert_eq!(encoder.encode_sorted_keys(&[0; 65], 65), Err(Error::Limit));
}

#[test]
fn damage_gives_an_error_or_a_sorted_list() {
    let (mut coders, mut rng) = (Coders::at(Level::Default), Rng::with_seed(3));
    let mut lists: Vec<_> = structured(400).into_iter().map(|(_, values, _)| values).collect();
    lists.push(from_gaps(400, |rng, _| skip(rng, 50.0)));
    let (mut values, mut narrow, mut keys) = ([0; 400], [0; 400], [[0; 11]; 400]);
    let mut accepted = 0;
    for list in lists {
        let packet = coders.packet(|encoder| encoder.encode_sorted64(&list));
        for _ in 0..400 {
            let mut bad = packet.clone();
            match rng.u8(..4) {
                0 => bad.truncate(rng.usize(..packet.len())),
                1 => rng.fill(&mut bad),
                _ => bad[rng.usize(..packet.len())] ^= 1 << rng.u8(..8),
            }
            let decoder = &mut coders.decoder;
            if decoder.start(&bad).and_then(|()| decoder.decode_sorted64(&mut values)).is_ok() {
                assert!(values.is_sorted());
                accepted += 1;
            }
            if decoder.start(&bad).and_then(|()| decoder.decode_sorted32(&mut narrow)).is_ok() {
                assert!(narrow.is_sorted());
            }
            let flat = keys.as_flattened_mut();
            if decoder.start(&bad).and_then(|()| decoder.decode_sorted_keys(flat, 11)).is_ok() {
                assert!(keys.is_sorted());
            }
        }
    }
    assert!(accepted > 100);
}
