//! Content from integers alone, so that it is the same on every CPU and with every crate version.

use super::Values;

pub struct Random(u64);

impl Random {
    /// Seeded by a vector's name, so that a new vector changes no other.
    pub fn named(name: &str) -> Self {
        Self(crc32fast::hash(name.as_bytes()).into())
    }

    /// SplitMix64.
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        x ^ x >> 31
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    /// A number below 2^bits whose length is uniform.
    pub fn of_any_length(&mut self, bits: u64) -> u64 {
        let length = self.below(bits + 1) as u32;
        self.word().checked_shr(64 - length).unwrap_or(0)
    }

    /// A number below `bound` that is the likelier the smaller it is, the more so for a large `skew`.
    pub fn skewed(&mut self, bound: u64, skew: u32) -> u64 {
        (0..=skew).fold(bound, |bound, _| self.below(bound) + 1) - 1
    }

    pub fn many(&mut self, count: u32, mut one: impl FnMut(&mut Self) -> u64) -> Values {
        (0..count).map(|_| one(self)).collect()
    }

    /// Bits that are one with a probability of `density` / 65536.
    pub fn bits(&mut self, count: u32, density: u64) -> Values {
        self.many(count, |random| u64::from(random.word() >> 48 < density))
    }

    /// Bits of which exactly `ones` are one.
    pub fn exactly(&mut self, count: u32, ones: u32) -> Values {
        let mut bits: Values = (0..count).map(|i| u64::from(i < ones)).collect();
        self.shuffle(&mut bits);
        bits
    }

    pub fn shuffle(&mut self, values: &mut [u64]) {
        for i in 1..values.len() {
            values.swap(i, self.below(i as u64 + 1) as usize);
        }
    }
}
