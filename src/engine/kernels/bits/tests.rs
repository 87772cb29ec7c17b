//! The counts and copies of every level against their definitions. The pump's tests compare the rest.

use super::Kernels;
use fastrand::Rng;

/// Runs `check` on each level with random bytes that just hold a length, around every step size.
fn for_each_case(mut check: impl FnMut(Kernels, &[u8], usize, &mut Rng)) {
    for kernels in Kernels::all() {
        let mut rng = Rng::with_seed(5);
        for len in (0..1100).chain([4096, 5000usize]) {
            let source: Vec<u8> = (0..len.div_ceil(8)).map(|_| rng.u8(..)).collect();
            check(kernels, &source, len, &mut rng);
        }
    }
}

fn bits_of(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1))
}

#[test]
fn appending_keeps_the_bits_before() {
    for_each_case(|kernels, source, len, rng| {
        for shift in 0..8 {
            let first = [rng.u8(..)];
            let mut target = vec![first[0]; (shift + len) / 8 + 16];
            kernels.append(source, len, (&mut target, shift));
            let expected = bits_of(&first).take(shift).chain(bits_of(source).take(len));
            assert!(bits_of(&target).take(shift + len).eq(expected), "{len} {shift}");
        }
    });
}

#[test]
fn a_copy_has_zeros_past_the_end_of_its_source() {
    for_each_case(|kernels, source, len, rng| {
        let (source, shift) = (&source[rng.usize(..=source.len())..], rng.usize(..8));
        let mut target = vec![0xAA; len.div_ceil(8)];
        let ones = kernels.copy((source, shift), len, &mut target);
        let expected = bits_of(source).skip(shift).take(len).chain(std::iter::repeat(0));
        assert!(bits_of(&target).eq(expected.take(8 * target.len())), "{len} {shift}");
        assert_eq!(ones, bits_of(&target).map(usize::from).sum::<usize>());
    });
}

#[test]
fn granules_are_counted_up_to_the_length() {
    for_each_case(|kernels, source, len, rng| {
        let granule = 64 << rng.u32(..6);
        let ones_until = |end: usize| bits_of(source).take(end.min(len)).map(u32::from).sum();
        let expected: Vec<u32> =
            (1..=len.div_ceil(granule)).map(|i| ones_until(i * granule)).collect();
        let mut totals = vec![0; expected.len()];
        kernels.count_granules(source, len, granule, &mut totals);
        assert_eq!(totals, expected);
        assert_eq!(kernels.count(source, len), ones_until(len) as usize);
    });
}
