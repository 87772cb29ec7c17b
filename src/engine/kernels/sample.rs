//! Where to look, for a choice that cannot afford to look everywhere.

/// Up to `most` rising places below `len`; all of them if there are no more.
///
/// Each lies at a scrambled offset in its own stretch: at a fixed stride, they could all fall on
/// one field of a record. The offsets are always the same, so the bytes written are too.
#[inline]
pub(crate) fn places(len: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let stretch = len.div_ceil(most).max(1);
    (0..len.div_ceil(stretch)).map(move |index| {
        if stretch == 1 {
            return index;
        }
        let start = index * stretch;
        start + ((scramble(index as u64) * stretch.min(len - start) as u64) >> 32) as usize
    })
}

/// The elements at those places.
#[inline]
pub(crate) fn sample<T>(all: &[T], most: usize) -> impl ExactSizeIterator<Item = &T> + Clone {
    places(all.len(), most).map(|place| &all[place])
}

/// 32 bits that look random. One product alone would be a stride again.
#[inline]
fn scramble(index: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let product = (index + 1).wrapping_mul(GOLDEN_RATIO);
    (product ^ product >> 32).wrapping_mul(GOLDEN_RATIO) >> 32
}

#[cfg(test)]
mod tests {
    use super::places;

    #[test]
    fn places_rise_within_the_length() {
        for (len, most) in (0..300).flat_map(|len| [1, 24, 64].map(|most| (len, most))) {
            let found: Vec<_> = places(len, most).collect();
            assert!(found.is_sorted_by(|a, b| a < b) && found.iter().all(|&place| place < len));
            assert!(found.len() <= most && 2 * found.len() >= most.min(len));
            assert!(len > most || found.len() == len);
        }
    }

    #[test]
    fn no_period_gathers_the_places() {
        for (len, period) in (640..5000).flat_map(|len| (4..200).map(move |period| (len, period))) {
            let mut counts = [0; 200];
            places(len, 64).for_each(|place| counts[place % period] += 1);
            assert!(counts.iter().all(|&count| count <= 32), "{len}, {period}");
        }
    }
}
