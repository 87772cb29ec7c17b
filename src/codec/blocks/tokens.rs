//! Magnitudes as tokens: exact while they are small, and then four to an octave, with raw bits.

/// Magnitudes below this are their own tokens.
pub(super) const EXACT: u8 = 32;
/// It stands for all magnitudes that are too large for the others.
pub(super) const LAST_TOKEN: u8 = 127;

/// The least magnitude of a token.
pub(super) const fn least(token: u8) -> u32 {
    if token < EXACT { token as u32 } else { (4 + token as u32 % 4) << (token / 4 - 5) }
}

/// The raw bits that say how far a magnitude lies above the least of its token.
#[inline(always)]
pub(super) const fn raw_bits(token: u8) -> u32 {
    match token {
        0..EXACT => 0,
        EXACT..LAST_TOKEN => token as u32 / 4 - 5,
        _ => 31,
    }
}

/// [`least`] and [`raw_bits`] of each token.
pub(super) static RANGES: [(u32, u32); 128] = {
    let (mut ranges, mut token) = ([(0, 0); 128], 0);
    while token <= LAST_TOKEN {
        ranges[token as usize] = (least(token), raw_bits(token));
        token += 1;
    }
    ranges
};

#[inline(always)]
pub(super) fn token_of(magnitude: u32) -> u8 {
    let shift = (magnitude | u32::from(EXACT)).ilog2() - 2;
    let large = (4 * shift + 16 + (magnitude >> shift)).min(LAST_TOKEN.into());
    std::hint::select_unpredictable(magnitude < EXACT.into(), magnitude, large) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_magnitude_lies_in_the_range_of_its_token() {
        let edges = (0..30).flat_map(|octave| (4..8).map(move |top: u64| top << octave));
        let around = edges.flat_map(|edge| [edge - 1, edge]).filter(|&edge| edge <= 1 << 31);
        for magnitude in (0..5000).chain(around.map(|edge| edge as u32)) {
            let (least, bits) = RANGES[usize::from(token_of(magnitude))];
            assert!(magnitude >= least && (magnitude - least) >> bits == 0, "{magnitude}");
        }
    }
}
