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
        let starts: Cursors = std::array::from_fn(|lane| 500 * lane.min(ROUTED_LANES) as u32);
        let (mut lanes, mut back) = (vec![0; 500 * (ROUTED_LANES + 1)], keys.clone());
        V::scatter(&keys, count, &mut lanes, &mut starts.clone(), &tokens);
        V::gather(&keys, count, &lanes, &mut starts.clone(), &mut back);
        for lane in 0..ROUTED_LANES {
            let mut own = (0..count).filter(|&i| usize::from(keys[i]) == lane).enumerate();
            assert!(own.all(|(rank, i)| [lanes[500 * lane + rank], back[i]] == [tokens[i]; 2]));
        }
    }
}

#[test]
fn every_level_agrees_with_plain_arithmetic() {
    for level in CpuLevel::available() {
        (0..200).for_each(|seed| run_at(level, Check(seed)));
    }
}

#[test]
fn parts_agree_with_plain_rust() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let wide: [i32; 16] =
            std::array::from_fn(|_| rng.i32(..) >> rng.u32(..32) >> rng.u32(..16));
        let (short, marks) = (wide.map(|number| number as i16), wide.map(|_| rng.u8(..)));
        let (bytes, limit) = (parts::narrow32(wide), rng.u8(..64));
        let mut descending = short;
        descending.sort_by(|a, b| b.cmp(a));
        macro_rules! same {
            ($($name:ident($($argument:expr),*);)*) => {$(
                assert_eq!(parts::$name($($argument),*), parts::plain::$name($($argument),*));
            )*};
        }
        same! {
            narrow16(short);
            narrow32(wide);
            widen16(bytes);
            widen32(bytes);
            raise([limit; 16], bytes, marks);
            largest(marks);
            beyond(bytes, limit);
            count_above(&descending, short[0]);
            approach(short, descending, limit % 16);
        }
    }
}
