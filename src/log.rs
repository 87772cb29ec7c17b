//! Logarithms in integers, so that every machine makes the same choices. Models made from histograms
//! depend on [`log2`] and [`x_log2_x`] to the last bit, so those cannot change.

/// Costs are counted in units of 2^-16 bit.
pub(crate) const ONE_BIT: u64 = 1 << 16;

const TABLE_BITS: u32 = 8;

/// floor(2^30 log2(1 + i / 256)), by repeated squaring.
static FRACTIONS: [u32; (1 << TABLE_BITS) + 1] = {
    let mut table = [1 << 30; (1 << TABLE_BITS) + 1];
    let mut i = 0;
    while i < 1 << TABLE_BITS {
        let mut x: u128 = ((1 << TABLE_BITS) + i as u128) << (62 - TABLE_BITS);
        let mut fraction = 0;
        let mut round = 0;
        while round < 30 {
            x = (x * x) >> 62;
            let overflow = (x >> 63) as u32;
            fraction = 2 * fraction + overflow;
            x >>= overflow;
            round += 1;
        }
        table[i] = fraction;
        i += 1;
    }
    table
};

/// 2^30 log2(x), low by at most 3e-6 bit; 0 for x = 0.
#[inline]
const fn fine_log2(x: u64) -> u64 {
    let zeros = (x | 1).leading_zeros();
    let fraction = x << zeros << 1;
    let slot = (fraction >> (64 - TABLE_BITS)) as usize;
    let within = (fraction << TABLE_BITS) >> 40;
    let (below, above) = (FRACTIONS[slot] as u64, FRACTIONS[slot + 1] as u64);
    ((63 - zeros as u64) << 30) + below + (((above - below) * within) >> 24)
}

/// The bits that a number takes; none for 0.
#[inline]
pub(crate) const fn bit_length(number: u32) -> u32 {
    u32::BITS - number.leading_zeros()
}

/// log2(x) as a cost; 0 for x = 0.
#[inline]
pub(crate) const fn log2(x: u64) -> u64 {
    fine_log2(x) >> 14
}

/// x log2(x) as a cost, for x below 2^40.
#[inline]
pub(crate) const fn x_log2_x(x: u64) -> u64 {
    ((x as u128 * fine_log2(x) as u128) >> 14) as u64
}

/// log2(n!) as a cost, for small n.
static FACTORIALS: [u32; 4097] = {
    let mut table = [0; 4097];
    let mut n = 2;
    while n < table.len() {
        // Stirling's next term, log2(e) / 12n, matters only here.
        table[n] = (stirling(n as u64) + 7879 / n as u64) as u32;
        n += 1;
    }
    table
};

#[inline]
const fn stirling(n: u64) -> u64 {
    const LOG2_E: u128 = 1_549_082_005;
    const HALF_LOG2_TWO_PI: u64 = 86_884;
    let doubled = (2 * n as u128 + 1) * fine_log2(n) as u128 + ((HALF_LOG2_TWO_PI as u128) << 15);
    ((doubled - 2 * n as u128 * LOG2_E) >> 15) as u64
}

#[inline]
const fn log2_factorial(n: u64) -> u64 {
    if n < FACTORIALS.len() as u64 { FACTORIALS[n as usize] as u64 } else { stirling(n) }
}

/// log2 C(n, k) as a cost, for n below 2^40: good to 0.01 bit plus 3e-6 n.
#[inline]
pub(crate) const fn log2_binomial(n: u64, k: u64) -> u64 {
    log2_factorial(n).saturating_sub(log2_factorial(k) + log2_factorial(n.saturating_sub(k)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_follow_floating_point() {
        for x in (1..5000).chain([1 << 20, (1 << 33) + 12345, u64::MAX]) {
            assert!((log2(x) as f64 / 65536.0 - (x as f64).log2()).abs() < 2e-5, "{x}");
        }
        assert!((log2_binomial(1024, 518) as f64 / 65536.0 - 1018.5726).abs() < 0.01);
    }
}
