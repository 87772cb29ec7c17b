//! The most that a packet can take.

use crate::{Error, Options, Result};

/// Sections' ends and trailers.
const FRAMING: u64 = 32;
/// The lanes of bins that are not a context's.
const CLASSES: u64 = 17;
/// Up to this many values may lie in lanes so short that their trees outweigh them.
const SHORT_LANE_VALUES: u64 = 4096;

/// The most bytes of a packet with these options, whatever its data and trained model.
///
/// `bins` counts those under contexts, and eight for each with the caller's probability. `values`
/// counts values, and width * height + 1 for each block. `bits` counts bypass bits, uniform values
/// rounded up, and 64 more than the bits of each array of bits or of bytes.
pub fn packet_bound(options: &Options, bins: u64, values: u64, bits: u64) -> Result<usize> {
    // A bin takes under two bits, once its context has sent its counts or unlearnt a wrong model.
    let contexts = bins.min(u64::from(options.contexts) + CLASSES);
    // A value takes up to 16 bits for its token, 32 raw bits, and its share of a header.
    // So does an element of a block, and its one more pays for its class, end and batch.
    let words =
        u128::from(contexts) + u128::from(values) + u128::from(values.min(SHORT_LANE_VALUES));
    let others = FRAMING + bins.div_ceil(4) + bits.div_ceil(8) + bits / 8192;
    usize::try_from(8 * words + u128::from(others)).map_err(|_| Error::Limit)
}
