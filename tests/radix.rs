//! Digits and permutations against the exact model, as indices and in packets.

mod exact;

use exact::{EXACT, big, mixed_radix, number, packet_of, read_packet};
use fastrand::Rng;
use num_bigint::BigUint;
use qic_core::Error;
use qic_core::enumerative::{PermutationTable, RadixTable, tapered};

const MILLION: usize = 1_000_000;

/// Small and huge radices alike.
fn any_radix(rng: &mut Rng) -> u32 {
    let radix = if rng.u8(..8) == 0 { u32::MAX } else { rng.u32(..) };
    (radix >> rng.u32(..32)).max(1)
}

/// Digits that are often the largest, which strains the window most.
fn any_digits(rng: &mut Rng, radices: &[u32]) -> Vec<u32> {
    let largest = rng.u8(..4) == 0;
    radices.iter().map(|&radix| if largest { radix - 1 } else { rng.u32(..radix) }).collect()
}

fn round_trip(table: &RadixTable, digits: &[u32]) -> (BigUint, BigUint) {
    let volume = table.volume(digits.len()).unwrap();
    let mut index = vec![0xAA; volume.index_bits().div_ceil(8) as usize];
    assert_eq!(table.rank(digits, &mut index), Ok(volume.index_bits()));
    let mut decoded = vec![7; digits.len()];
    table.unrank(&index, &mut decoded).unwrap();
    assert_eq!(decoded, digits);
    (number(&index), big(volume))
}

fn shuffled(rng: &mut Rng, n: usize) -> Vec<u32> {
    let mut elements: Vec<u32> = (0..n as u32).collect();
    rng.shuffle(&mut elements);
    elements
}

/// Asserts that `bytes` hold `information` bits, and at most two bytes more.
fn assert_within_two_bytes(name: &str, bytes: usize, information: f64) {
    let excess = 8.0 * bytes as f64 - information;
    println!("{name}: {bytes} bytes, {excess:.2} bits over the information");
    assert!((0.0..=16.0).contains(&excess), "{name}: {excess} bits");
}

#[test]
fn fixed_and_mixed_radix_match_the_model() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let (n, precision) = (rng.usize(..80), rng.u32(8..=32));
        let radices: Vec<u32> = (0..n + 3).map(|_| any_radix(&mut rng)).collect();
        let digits = any_digits(&mut rng, &radices[..n]);
        let table = RadixTable::mixed(&radices, precision).unwrap();
        assert_eq!(round_trip(&table, &digits), mixed_radix(&digits, &radices, precision));

        let same = vec![radices[0]; n];
        let digits = any_digits(&mut rng, &same);
        let table = RadixTable::new(n + 3, radices[0], 1, precision).unwrap();
        assert_eq!(round_trip(&table, &digits), mixed_radix(&digits, &same, precision));
    }
}

#[test]
fn hierarchies_round_trip_and_lose_only_their_roundings() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2000 {
        let (max_n, radix, precision) = (rng.usize(..300), any_radix(&mut rng), rng.u32(8..=32));
        let levels = rng.u32(2..=16) >> rng.u32(..2);
        let table = RadixTable::new(max_n, radix, levels, precision).unwrap();
        let radices = vec![radix; rng.usize(..=max_n)];
        let digits = any_digits(&mut rng, &radices);
        let (index, volume) = round_trip(&table, &digits);
        let count = mixed_radix(&digits, &radices, EXACT).1;
        assert!(index < volume && count <= volume);
        let roundings = 2.0 * digits.len() as f64 + f64::from(levels);
        let allowed = roundings * (1.0 + 0.5f64.powi(precision as i32 - 1)).log2();
        assert!(volume.bits() <= count.bits() + allowed.ceil() as u64);
    }
}

#[test]
fn exactly_the_numbers_that_are_indices_decode() {
    let count_valid = |volume: BigUint, is_index: &dyn Fn([u8; 4]) -> bool| {
        let numbers = 0..u32::try_from(volume).unwrap() + 300;
        numbers.filter(|number| is_index(number.to_le_bytes())).count()
    };
    for levels in 1..=4 {
        let table = RadixTable::new(10, 3, levels, 8).unwrap();
        let valid = count_valid(big(table.volume(10).unwrap()), &|index| {
            let (mut digits, mut again) = ([0; 10], [0; 4]);
            table
                .unrank(&index, &mut digits)
                .is_ok()
                .then(|| {
                    table.rank(&digits, &mut again).unwrap();
                    assert_eq!(again, index);
                })
                .is_some()
        });
        assert_eq!(valid, 3usize.pow(10));
    }
    let table = PermutationTable::new(8, 8).unwrap();
    assert!(big(table.volume(8).unwrap()) > 40320u32.into());
    let valid = count_valid(big(table.volume(8).unwrap()), &|index| {
        let (mut elements, mut again) = ([0; 8], [0; 4]);
        table
            .unrank(&index, &mut elements)
            .is_ok()
            .then(|| {
                table.rank(&elements, &mut again).unwrap();
                assert_eq!(again, index);
            })
            .is_some()
    });
    assert_eq!(valid, 40320);
}

#[test]
fn permutations_match_the_model() {
    let mut rng = Rng::with_seed(3);
    for n in (0..70).chain([127, 128, 129, 255, 256, 257, 600]) {
        let (precision, elements) = (rng.u32(8..=32), shuffled(&mut rng, n));
        let larger_before =
            |at: usize| elements[..at].iter().filter(|&&e| e > elements[at]).count();
        let digits: Vec<u32> = (0..n).map(|at| larger_before(at) as u32).collect();
        let radices: Vec<u32> = (1..=n as u32).collect();
        let table = PermutationTable::new(600, precision).unwrap();
        let (mut index, mut decoded) = ([0; 600], vec![0; n]);
        table.rank(&elements, &mut index).unwrap();
        let model = mixed_radix(&digits, &radices, precision);
        assert_eq!((number(&index), big(table.volume(n).unwrap())), model);
        table.unrank(&index, &mut decoded).unwrap();
        assert_eq!(decoded, elements);
    }
}

#[test]
fn a_million_digits_take_their_information_and_small_tables() {
    let mut rng = Rng::with_seed(4);
    for radix in [3, 6, 10] {
        let digits: Vec<u32> = (0..MILLION).map(|_| rng.u32(..radix)).collect();
        let information = MILLION as f64 * f64::from(radix).log2();
        let packet = packet_of(|encoder| encoder.encode_digits(&digits, radix));
        assert_within_two_bytes(&format!("radix {radix}"), packet.len(), information);
        let mut decoded = vec![0; MILLION];
        read_packet(&packet, |decoder| decoder.decode_digits(&mut decoded, radix)).unwrap();
        assert!(decoded == digits);

        for (levels, entries) in [(2, 2 * 1001), (3, 3 * 101), (6, 6 * 11)] {
            let table = RadixTable::new(MILLION, radix, levels, 32).unwrap();
            assert_eq!(table.bytes() - size_of::<RadixTable>(), 8 * entries);
            let volume = round_trip(&table, &digits).1;
            assert_eq!(volume.bits(), information.ceil() as u64);
        }
    }
}

#[test]
fn a_permutation_of_a_million_takes_its_information() {
    let elements = shuffled(&mut Rng::with_seed(5), MILLION);
    let information: f64 = (1..=MILLION).map(|i| (i as f64).log2()).sum();
    let packet = packet_of(|encoder| encoder.encode_permutation(&elements));
    assert_within_two_bytes("permutation", packet.len(), information);
    let mut decoded = vec![0; MILLION];
    read_packet(&packet, |decoder| decoder.decode_permutation(&mut decoded)).unwrap();
    assert!(decoded == elements);
}

#[test]
fn any_mix_of_items_loses_no_bit_fractions() {
    let mut rng = Rng::with_seed(6);
    for n in (0..300).chain([(1 << 20) + 1]) {
        let choices: Vec<u32> = (0..rng.usize(1..40)).map(|_| any_radix(&mut rng)).collect();
        let radices: Vec<u32> = (0..n).map(|_| choices[rng.usize(..choices.len())]).collect();
        let same = vec![choices[0]; n];
        let (mixed, fixed) = (any_digits(&mut rng, &radices), any_digits(&mut rng, &same));
        let elements = shuffled(&mut rng, n.min(513));
        let packet = packet_of(|encoder| {
            encoder.encode_mixed_digits(&mixed, &radices)?;
            encoder.encode_permutation(&elements)?;
            encoder.encode_digits(&fixed, choices[0])
        });
        let all_radices = radices.iter().copied().chain(same).chain(1..=elements.len() as u32);
        let information: f64 = all_radices.map(|radix| f64::from(radix).log2()).sum();
        assert!(8.0 * packet.len() as f64 <= information + 12.0);
        let mut decoded = (vec![9; n], vec![9; elements.len()], vec![9; n]);
        let outcome = read_packet(&packet, |decoder| {
            decoder.decode_mixed_digits(&mut decoded.0, &radices)?;
            decoder.decode_permutation(&mut decoded.1)?;
            decoder.decode_digits(&mut decoded.2, choices[0])
        });
        assert!(outcome.is_ok() && decoded == (mixed, elements, fixed), "{n}");
    }
}

#[test]
fn noise_decodes_to_an_error_or_to_valid_items() {
    let mut rng = Rng::with_seed(7);
    let mut valid = 0;
    for _ in 0..3000 {
        let noise = exact::noise(&mut rng, 400);
        let (radix, mut digits) = (any_radix(&mut rng), vec![0; rng.usize(..300)]);
        let _ = read_packet(&noise, |decoder| {
            decoder.decode_digits(&mut digits, radix)?;
            assert!(digits.iter().all(|&digit| digit < radix));
            decoder.decode_permutation(&mut digits)?;
            digits.sort_unstable();
            assert!(digits.iter().copied().eq(0..digits.len() as u32));
            valid += 1;
            Ok(())
        });
    }
    assert!((100..2900).contains(&valid), "{valid}");
}

#[test]
fn tapered_codes_are_the_reports_and_round_trip() {
    let mut bits = [0; 400];
    assert_eq!(tapered::encode(&[0, 1, 2, 3, 4, 5], 6, &mut bits), Ok(16));
    let codes: Vec<bool> =
        "00 01 100 101 110 111".replace(' ', "").chars().map(|c| c == '1').collect();
    assert_eq!(bits[..2], exact::pack(&codes));
    let mut rng = Rng::with_seed(8);
    for _ in 0..1000 {
        let (radix, n) = (any_radix(&mut rng), rng.usize(..100));
        let (digits, mut decoded) = (any_digits(&mut rng, &vec![radix; n]), vec![0; n]);
        let len = tapered::encode(&digits, radix, &mut bits).unwrap();
        let size = len.div_ceil(8) as usize;
        assert_eq!(tapered::decode(&bits[..size], radix, &mut decoded), Ok(len));
        assert_eq!(decoded, digits);
        if size > 0 {
            assert_eq!(
                tapered::decode(&bits[..size - 1], radix, &mut decoded),
                Err(Error::Corrupt)
            );
        }
    }
    for radix in 1..600 {
        let len = tapered::length(&Vec::from_iter(0..radix), radix).unwrap();
        assert!(len as f64 / f64::from(radix) - f64::from(radix).log2() < 0.086_072);
    }
}
