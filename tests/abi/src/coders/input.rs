//! What a coder takes, and how any numbers become that.

use super::{Sample, Settings};

pub(super) const MIXED_LENGTH: usize = 1 << 17;

/// The radix of each mixed digit.
pub(super) static MIXED_RADICES: [u32; MIXED_LENGTH] = {
    let cycle = [3, 1, 2, 3, 10, 256, u32::MAX, 3, 65537];
    let (mut radices, mut at) = ([0; MIXED_LENGTH], 0);
    while at < MIXED_LENGTH {
        radices[at] = cycle[at % cycle.len()];
        at += 1;
    }
    radices
};

/// Paths have at least the first and at most the second number of zeros before a one.
pub(super) const RUN_LIMITS: (u32, u32) = (1, 4);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Bits,
    /// Bytes that are 0 or 1.
    Bins,
    Bytes,
    EvenBytes,
    Symbols16,
    Words,
    Digits,
    MixedDigits,
    Sorted32,
    Sorted64,
    Keys,
    Permutation,
    Tree,
    Path,
}

impl Input {
    pub fn alignment(self) -> usize {
        match self {
            Self::Symbols16 => 2,
            Self::Words | Self::Digits | Self::MixedDigits | Self::Sorted32 | Self::Permutation => {
                4
            }
            Self::Sorted64 => 8,
            _ => 1,
        }
    }

    /// The bytes of `n` elements.
    pub fn size(self, n: usize, settings: Settings) -> usize {
        match self {
            Self::Bits => n.div_ceil(8),
            Self::Tree => n.div_ceil(4),
            Self::Keys => n * settings.key_size(),
            _ => n * self.alignment(),
        }
    }

    pub fn sample(self, values: &[u32], settings: Settings) -> Sample {
        let (n, each) = (values.len(), values.iter().copied());
        let bytes = match self {
            Self::Bits => pack(each.map(|value| value & 1 == 1)),
            Self::Bins => each.map(|value| value as u8 & 1).collect(),
            Self::Bytes => each.map(|value| value as u8).collect(),
            Self::EvenBytes => each.map(|value| value as u8 & !1).collect(),
            Self::Symbols16 => each.flat_map(|value| (value as u16).to_ne_bytes()).collect(),
            Self::Words => words(each),
            Self::Digits => words(each.map(|value| value % settings.radix())),
            Self::MixedDigits => {
                words(each.zip(&MIXED_RADICES).map(|(value, radix)| value % radix))
            }
            Self::Sorted32 => words(sums(each).map(|sum| sum.min(u32::MAX.into()) as u32)),
            Self::Sorted64 => sums(each).flat_map(u64::to_ne_bytes).collect(),
            Self::Keys => keys(values, settings.key_size()),
            Self::Permutation => {
                let mut order: Vec<u32> = (0..n as u32).collect();
                order.sort_by_key(|&at| values[at as usize]);
                words(order.into_iter())
            }
            Self::Tree => pack(tree(values)),
            Self::Path => path(each).collect(),
        };
        Sample { n, bytes }
    }
}

fn pack(bits: impl Iterator<Item = bool>) -> Vec<u8> {
    let bits: Vec<bool> = bits.collect();
    bits.chunks(8)
        .map(|bits| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit)))
        .collect()
}

fn words(values: impl Iterator<Item = u32>) -> Vec<u8> {
    values.flat_map(u32::to_ne_bytes).collect()
}

fn sums(gaps: impl Iterator<Item = u32>) -> impl Iterator<Item = u64> {
    gaps.scan(0, |sum, gap| {
        *sum += u64::from(gap);
        Some(*sum)
    })
}

/// Long keys of an even size are running sums; all others repeat their value.
fn keys(values: &[u32], size: usize) -> Vec<u8> {
    let key = |(value, sum): (&u32, u64)| -> Vec<u8> {
        let mut low_first: Vec<u8> = match size {
            8.. if size.is_multiple_of(2) => sum.to_le_bytes().into(),
            _ => value.to_le_bytes().repeat(size.div_ceil(4)),
        };
        low_first.resize(size, 0x80);
        low_first.into_iter().rev().collect()
    };
    let mut keys: Vec<_> = values.iter().zip(sums(values.iter().copied())).map(key).collect();
    keys.sort_unstable();
    keys.concat()
}

/// Each value decides two bits, where the tree leaves a choice.
fn tree(values: &[u32]) -> impl Iterator<Item = bool> {
    let (mut ones, mut zeros) = (0, 0);
    values.iter().flat_map(|value| [value & 1 == 1, value & 2 == 2]).map(move |wish| {
        let bit = ones == zeros || wish && ones < values.len();
        *(if bit { &mut ones } else { &mut zeros }) += 1;
        bit
    })
}

fn path(values: impl Iterator<Item = u32>) -> impl Iterator<Item = u8> {
    values.scan(0, |zeros, value| {
        let bit = *zeros == RUN_LIMITS.1 || value & 1 == 1 && *zeros >= RUN_LIMITS.0;
        *zeros = if bit { 0 } else { *zeros + 1 };
        Some(bit.into())
    })
}
