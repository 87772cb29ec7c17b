//! Binomial tables, rank and unrank against the exact model.

mod exact;

use exact::{big, bytes, number, pack, shuffled_bits};
use fastrand::Rng;
use num_bigint::BigUint;
use qic_core::Error;
use qic_core::table::{MAX_FULL_N, MAX_STRIP_N, Storage, Table};

fn compact(max_n: u32, precision: u32, computed: bool, front_step: u32, max_k: u32) -> Table {
    let mut storage = Storage::default();
    (storage.computed_exponents, storage.front_step, storage.max_k) = (computed, front_step, max_k);
    Table::with_storage(max_n, precision, storage).unwrap()
}

/// Returns the index, after checking that it decodes.
fn round_trip(table: &Table, bits: &[bool]) -> BigUint {
    let (packed, n) = (pack(bits), bits.len() as u32);
    let class = table.class(&packed, n).unwrap();
    let mut index = vec![0xAA; class.index_bits.div_ceil(8) as usize];
    assert_eq!(table.rank(&packed, n, &mut index), Ok(class));
    let mut decoded = vec![0xAA; packed.len()];
    table.unrank(&index, n, class.ones, &mut decoded).unwrap();
    assert_eq!(decoded, packed, "n = {n}, k = {}", class.ones);
    number(&index)
}

/// A random string, and those with its ones first, last and at both ends.
fn strings(rng: &mut Rng, n: usize, k: usize) -> [Vec<bool>; 4] {
    let rotated = |by: usize| (0..n).map(|at| (at + by) % n < k).collect();
    [shuffled_bits(rng, n, k), rotated(0), rotated(k), rotated(k / 2)]
}

#[test]
fn values_and_indices_match_the_model_at_every_precision() {
    let mut rng = Rng::with_seed(1);
    for precision in 8..=32 {
        let (table, model) =
            (Table::new(200, precision).unwrap(), exact::binomials(200, precision));
        for (n, row) in model.iter().enumerate() {
            for (k, value) in row[..=n].iter().enumerate() {
                assert_eq!(&big(table.binomial(n as u32, k as u32).unwrap()), value);
            }
            for k in [rng.usize(..=n), rng.usize(..=n / 5)] {
                for bits in strings(&mut rng, n, k) {
                    let offsets = (0..n).filter(|&at| bits[at]);
                    let sum = offsets.enumerate().map(|(j, at)| &model[at][j + 1]).sum();
                    assert_eq!(round_trip(&table, &bits), sum);
                }
            }
        }
    }
}

#[test]
fn exactly_the_numbers_that_are_indices_decode() {
    let table = Table::new(60, 8).unwrap();
    let model = exact::binomials(60, exact::EXACT);
    for (n, k) in [(16, 8), (18, 13), (30, 4), (60, 3), (60, 57), (9, 0), (9, 9)] {
        let volume = u32::try_from(big(table.binomial(n, k).unwrap())).unwrap();
        let (mut bits, mut index, mut valid) = ([0; 8], [0; 4], 0u32);
        for number in 0..volume + 300 {
            match table.unrank(&number.to_le_bytes(), n, k, &mut bits) {
                Ok(()) => {
                    assert_eq!(table.rank(&bits, n, &mut index).unwrap().ones, k);
                    assert_eq!(u32::from_le_bytes(index), number);
                    valid += 1;
                }
                Err(error) => assert_eq!(error, Error::Corrupt),
            }
        }
        assert_eq!(BigUint::from(valid), model[n as usize][k as usize]);
    }
}

#[test]
fn a_long_random_number_is_refused_or_is_the_index_of_what_it_gives() {
    let mut rng = Rng::with_seed(2);
    let (mut refused, mut accepted) = (0, 0);
    for precision in [8, 11, 32] {
        let table = Table::new(1024, precision).unwrap();
        for _ in 0..3000 {
            let n = rng.u32(..=1024);
            let k = rng.u32(..=n) >> rng.u32(..4);
            let volume = table.binomial(n, k).unwrap();
            let random: Vec<u8> = (0..150).map(|_| rng.u8(..)).collect();
            let near_top = big(volume) - 1u8 - number(&random[..rng.usize(..150)]) % big(volume);
            let (index, mut bits, mut again) = (bytes(&near_top, 150), [0; 128], [0; 150]);
            if table.unrank(&index, n, k, &mut bits).is_ok() {
                assert_eq!(table.rank(&bits, n, &mut again).unwrap().ones, k);
                assert_eq!(index, again);
                accepted += 1;
            } else {
                refused += 1;
            }
        }
    }
    assert!(refused > 500 && accepted > 500, "{refused} {accepted}");
}

#[test]
fn smaller_tables_give_the_same_values_and_indices() {
    let mut rng = Rng::with_seed(3);
    for precision in [8, 19, 31, 32] {
        let full = Table::new(301, precision).unwrap();
        for (computed, step, max_k) in
            [(true, 1, 301), (false, 2, 301), (true, 7, 301), (false, 1, 20), (true, 32, 20)]
        {
            let small = compact(301, precision, computed, step, max_k);
            assert!(small.bytes() * 9 < full.bytes() * 5);
            for (n, k) in (0..=301).flat_map(|n| (0..=n).map(move |k| (n, k))) {
                let inside = k.min(n - k) <= max_k;
                let expected = if inside { full.binomial(n, k) } else { Err(Error::Argument) };
                assert_eq!(small.binomial(n, k), expected, "Q({n}, {k})");
            }
            for k in [3, 20, 281, 300] {
                let bits = shuffled_bits(&mut rng, 301, k);
                assert_eq!(round_trip(&small, &bits), round_trip(&full, &bits));
            }
        }
    }
}

#[test]
fn the_longest_blocks_round_trip_with_stored_and_computed_exponents() {
    let mut rng = Rng::with_seed(4);
    for (n, precision, max_k) in [(MAX_FULL_N, 8, 300), (MAX_STRIP_N, 8, 3), (MAX_STRIP_N, 32, 4)] {
        let tables = [false, true].map(|computed| compact(n, precision, computed, 1, max_k));
        for k in [max_k, n - max_k] {
            for bits in strings(&mut rng, n as usize, k as usize) {
                assert_eq!(round_trip(&tables[0], &bits), round_trip(&tables[1], &bits));
            }
        }
    }
    let full = compact(MAX_FULL_N, 32, true, 1, u32::MAX);
    assert_eq!(full.bytes() >> 20, 256);
    for k in [1, 1000, 8192, 13000] {
        let bound: f64 =
            (0..k).map(|j| (f64::from(MAX_FULL_N - j) / f64::from(j + 1)).log2()).sum();
        let value = full.binomial(MAX_FULL_N, k).unwrap();
        assert!(
            (f64::from(value.mantissa).log2() + f64::from(value.exponent) - bound).abs() < 1e-5
        );
        for bits in strings(&mut rng, MAX_FULL_N as usize, k as usize) {
            assert!(round_trip(&full, &bits) < big(value));
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    assert_eq!(Table::new(8, 7).err(), Some(Error::Argument));
    assert_eq!(Table::new(8, 33).err(), Some(Error::Argument));
    assert_eq!(Table::new(MAX_FULL_N + 1, 32).err(), Some(Error::Limit));
    assert_eq!(Table::new(u32::MAX, 32).err(), Some(Error::Limit));
    let table = Table::new(16, 32).unwrap();
    assert_eq!(table.rank(&[0; 3], 17, &mut [0; 4]), Err(Error::Argument));
    assert_eq!(table.rank(&[0], 16, &mut [0; 4]), Err(Error::Argument));
    assert_eq!(table.rank(&[0xF0; 2], 16, &mut [0]), Err(Error::Buffer { needed: 2 }));
    assert_eq!(table.unrank(&[0], 16, 8, &mut [0; 2]), Err(Error::Corrupt));
    assert_eq!(table.unrank(&[0], 8, 9, &mut [0; 2]), Err(Error::Argument));
}
