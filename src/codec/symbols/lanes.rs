//! The lanes of a Markov source.

/// A long span is walked as this many parts in turn, since a decoder must know each symbol
/// before it can fetch the next of its part. A power of two would make them collide in the cache.
pub(super) const LANES: usize = 6;
const MIN_LANED: usize = 1 << 12;

/// The length of each lane but the last, which goes on to the end of the span.
pub(super) fn lane_len(len: usize) -> usize {
    if len < MIN_LANED { 0 } else { len / LANES }
}

/// The parts of a span that each start with a history of zeros.
pub(super) fn lanes(span: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lane_len = lane_len(span.len());
    let (equal, last) = span.split_at((LANES - 1) * lane_len);
    equal.chunks(lane_len.max(1)).chain([last])
}
