//! Every level of this CPU against the kernels' definitions, and so against each other.

use super::*;
use fastrand::Rng;

/// Runs `check` on each level with lengths around every step size.
fn for_each_case(mut check: impl FnMut(Kernels, usize, &mut Rng)) {
    for level in CpuLevel::available() {
        let mut rng = Rng::with_seed(7);
        for len in (0..820).chain([1024, 1039, 1040, 1041, 5000]) {
            check(Kernels(level), len, &mut rng);
        }
    }
}

fn random_bytes(rng: &mut Rng, len: usize, largest: u8) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..=largest)).collect()
}

fn bit(bytes: &[u8], position: usize) -> u8 {
    bytes.get(position / 8).map_or(0, |byte| byte >> (position % 8) & 1)
}

#[test]
fn split_orders_both_sides_and_merge_undoes_it() {
    for_each_case(|kernels, len, rng| {
        let source = random_bytes(rng, len, 255);
        let threshold = [rng.i8(..), rng.i8(..), i8::MIN, 126, i8::MAX][rng.usize(..5)];
        let is_one = |symbol: &u8| *symbol as i8 > threshold;
        let (ones, mut expected): (Vec<u8>, Vec<u8>) = source.iter().copied().partition(is_one);
        let zeros = expected.len();
        expected.extend(ones.iter().rev());
        for wanted in [[true, true], [true, false], [false, true], [false, false]] {
            let (mut sides, mut bits) = (vec![0; len], vec![0xAA; len.div_ceil(8)]);
            assert_eq!(kernels.split(&source, threshold, wanted, &mut sides, &mut bits), zeros);
            assert!(!wanted[0] || sides[..zeros] == expected[..zeros], "{kernels:?} {len}");
            assert!(!wanted[1] || sides[zeros..] == expected[zeros..], "{kernels:?} {len}");
            assert!(
                (0..8 * bits.len())
                    .all(|i| (bit(&bits, i) == 1) == source.get(i).is_some_and(is_one))
            );
            let mut merged = vec![0; len];
            kernels.merge(&expected, &bits, &mut merged);
            assert_eq!(merged, source, "{kernels:?}");
        }
    });
}

#[test]
fn constant_sides_merge_without_being_stored() {
    for_each_case(|kernels, len, rng| {
        let constants = [rng.bool().then_some(200), rng.bool().then_some(100)];
        let mut source = random_bytes(rng, len, 255);
        for symbol in &mut source {
            *symbol = constants[usize::from(*symbol < 128)].unwrap_or(*symbol);
        }
        let (mut sides, mut bits, mut merged) = (vec![0; len], vec![0; len / 8 + 1], vec![0; len]);
        let zeros = kernels.split(&source, -1, [true; 2], &mut sides, &mut bits);
        for (i, symbol) in sides.iter_mut().enumerate() {
            *symbol ^= u8::from(constants[usize::from(i >= zeros)].is_some());
        }
        kernels.merge_constants(&mut sides, zeros, constants, &bits, &mut merged);
        assert_eq!(merged, source, "{kernels:?}");
    });
}

#[test]
fn runs_of_either_side_merge() {
    for_each_case(|kernels, len, rng| {
        let mut source = Vec::new();
        while source.len() < 4 * len {
            let (side, longest) = (rng.u8(..2) << 7, 1 << rng.u32(..10));
            source.extend((0..rng.usize(1..=longest)).map(|_| side | rng.u8(..128)));
        }
        let len = source.len();
        let (mut sides, mut bits, mut merged) =
            (vec![0; len], vec![0; len.div_ceil(8)], vec![0; len]);
        kernels.split(&source, -1, [true; 2], &mut sides, &mut bits);
        kernels.merge(&sides, &bits, &mut merged);
        assert_eq!(merged, source, "{kernels:?}");
    });
}

#[test]
fn fields_are_packed_from_the_low_bit_up() {
    for_each_case(|kernels, len, rng| {
        let (width, base) = (rng.usize(1..=7), rng.u8(..));
        let values = random_bytes(rng, len, (1 << width) - 1);
        let source: Vec<u8> = values.iter().map(|value| value.wrapping_add(base)).collect();
        let mut fields = vec![0xAA; len * width / 8 + PACK_SLACK];
        kernels.pack(&source, base, width as u32, &mut fields);
        let is_right = |i: usize| bit(&fields, i) == values[i / width] >> (i % width) & 1;
        assert!((0..len * width).all(is_right), "{kernels:?} {len} {width}");
    });
}

#[test]
fn fields_unpack_from_any_bit_and_are_zero_past_the_end() {
    for_each_case(|kernels, len, rng| {
        let (width, shift) = (rng.usize(1..=7), rng.usize(..8));
        let available = rng.usize(..len * width / 4 + 2);
        let (fields, symbols) =
            (random_bytes(rng, available, 255), random_bytes(rng, 1 << width, 255));
        let field = |i| (0..width).map(|j| bit(&fields, shift + i * width + j) << j).sum::<u8>();
        let expected: Vec<u8> = (0..len).map(|i| symbols[usize::from(field(i))]).collect();
        let mut target = vec![0; len];
        kernels.unpack(&fields, shift, &symbols, &mut target);
        assert_eq!(target, expected, "{kernels:?} {width} {shift}");
    });
}

#[test]
fn translation_follows_the_table() {
    for_each_case(|kernels, len, rng| {
        let (table, largest) = (std::array::from_fn(|_| rng.u8(..)), rng.u8(..));
        let source = random_bytes(rng, len, largest);
        let mut target = vec![0; len];
        kernels.translate(&source, &table, largest, &mut target);
        assert!(source.iter().zip(target).all(|(&from, to)| table[usize::from(from)] == to));
    });
}

#[test]
fn bytes_are_counted_through_runs_in_narrow_and_wide_alphabets() {
    for_each_case(|kernels, len, rng| {
        let (mut bytes, mode) = (Vec::new(), rng.u8(..));
        while bytes.len() < if len % 7 == 0 { 50 * len } else { 8 * len } {
            let longest = 1 << rng.u32(..8);
            let (byte, run) = match len % 3 {
                0 => (rng.u8(..4) * 85, rng.usize(1..=longest)),
                1 if rng.bool() => (mode, rng.usize(1..8)),
                _ => (rng.u8(..), 1),
            };
            bytes.extend(std::iter::repeat_n(byte, run));
        }
        let mut expected = [0; 256];
        bytes.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
        assert_eq!(kernels.histogram(&bytes), expected, "{kernels:?} {len}");
    });
}

#[test]
fn bits_are_copied_and_counted_from_any_bit() {
    for_each_case(|kernels, len, rng| {
        let (source, shift) = (random_bytes(rng, len / 8 + 9, 255), rng.usize(..8));
        let mut target = vec![0xAA; 8 * len.div_ceil(64)];
        let ones = (0..len).filter(|&i| bit(&source, shift + i) == 1).count();
        assert_eq!(kernels.copy_bits(&source, shift, len, &mut target), Some(ones));
        let expected = |i| if i < len { bit(&source, shift + i) } else { 0 };
        assert!((0..8 * target.len()).all(|i| bit(&target, i) == expected(i)), "{kernels:?} {len}");
        assert_eq!(kernels.copy_bits(&source[..len / 64 * 8], shift, len, &mut target), None);
    });
}
