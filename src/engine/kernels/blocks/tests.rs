//! Each level's vectors against plain arithmetic.

use super::*;

struct Check(u64);

impl Kernel for Check {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let mut rng = fastrand::Rng::with_seed(self.0);
        let mut bytes = || -> Vec<u8> {
            (0..V::LEN)
                .map(|_| rng.u8(..) >> rng.u8(..8) ^ [0, 0x80, 0xFF][rng.usize(..3)])
                .collect()
        };
        let (a, b, table) = (bytes(), bytes(), bytes().as_chunks().0[0]);
        let (x, y) = (V::load(&a), V::load(&b));
        let check = |vector: V, byte: &dyn Fn(usize) -> u8| {
            let mut stored = vec![0; V::LEN];
            vector.store(&mut stored);
            assert_eq!(stored, (0..V::LEN).map(byte).collect::<Vec<_>>());
        };
        let mask = |is_set: bool| u8::from(is_set).wrapping_neg();
        check(x.and(y).or(x.without(y)).xor(y), &|i| a[i] ^ b[i]);
        check(x.add(y), &|i| a[i].wrapping_add(b[i]));
        check(x.sub(y), &|i| a[i].wrapping_sub(b[i]));
        check(x.saturating_add(y), &|i| a[i].saturating_add(b[i]));
        check(x.saturating_sub(y), &|i| a[i].saturating_sub(b[i]));
        check(x.min(y), &|i| a[i].min(b[i]));
        check(x.max(y), &|i| a[i].max(b[i]));
        check(x.average(y), &|i| (u16::from(a[i]) + u16::from(b[i])).div_ceil(2) as u8);
        check(x.shift_right(3), &|i| a[i] >> 3);
        check(x.abs(), &|i| (a[i] as i8).unsigned_abs());
        check(x.equals(y), &|i| mask(a[i] == b[i]));
        check(x.exceeds(y), &|i| mask(a[i] as i8 > b[i] as i8));
        check(x.min(V::splat(15)).look_up(&table), &|i| table[usize::from(a[i].min(15))]);
        check(x.interleave(y)[1], &|i| [&a, &b][i % 2][i / 16 * 16 + 8 + i % 16 / 2]);
        check(V::from_parts(|index| x.part(index)), &|i| a[i]);
        check(V::from_bits(x.top_bits()), &|i| mask(a[i] >= 128));
        let sum = a.iter().chain(&b).map(|&byte| u32::from(byte)).sum();
        assert_eq!(V::splat(0).add_up(x).add_up(y).total(), sum);

        let (bits, places) = (x.top_bits(), y.top_bits());
        let chosen = (0..V::LEN).rev().filter(|i| places >> i & 1 == 1);
        let packed = chosen.fold(0, |packed, i| packed << 1 | bits >> i & 1);
        assert_eq!(V::extract(bits, places), packed);
        assert_eq!(V::deposit(packed, places), bits & places);

        let count = rng.usize(..300);
        let keys: Vec<u8> = (0..count + MAX_LEN).map(|_| rng.u8(..40) >> (self.0 % 4)).collect();
        let tokens: Vec<u8> = keys.iter().map(|_| rng.u8(..)).collect();
        let starts: Cursors = std::array::from_fn(|lane| {
            keys[..count].iter().filter(|&&key| usize::from(key) < lane).count() as u32
        });
        let (mut lanes, mut back) = (tokens.clone(), keys.clone());
        V::scatter(&keys, count, &mut lanes, &mut starts.clone(), &tokens);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&i| keys[i]);
        assert!(order.iter().zip(&lanes).all(|(&i, &token)| tokens[i] == token));
        V::gather(&keys, count, &lanes, &mut starts.clone(), &mut back);
        assert_eq!(back[..count], tokens[..count]);
    }
}

#[test]
fn every_level_agrees_with_plain_arithmetic() {
    for level in CpuLevel::available() {
        (0..200).for_each(|seed| run_at(level, Check(seed)));
    }
}
