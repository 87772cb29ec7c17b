//! Moves tokens between their order in a batch and their lanes.
//!
//! A token's *key* is its lane, or [`ROUTED_LANES`] or more if it has none. One by one, each token
//! waits for the cursor that the last of its lane moved. Where vectors can spread and pack bytes
//! it is quicker to serve one lane after another, since neighbouring tokens have few.

use super::{Vector, first};

/// Keys from this on are passed over.
pub(crate) const ROUTED_LANES: usize = 32;

/// What the lanes need beyond their last token.
pub(crate) const LANE_SLACK: usize = RUN + 16;

/// The tokens that are served together. More would have more lanes.
const RUN: usize = 128;

/// Fewer tokens than this go one by one.
const FEW: usize = 24;

/// Where each lane goes on in one array of tokens. Any key is an index, and the cursors of
/// those that are passed over are scratch.
pub(crate) type Cursors = [u32; 256];

/// Vectors that can spread and pack bytes.
pub(super) trait Packing: Vector {
    /// Bit i is set if some byte is i, for i below 32.
    fn present(self) -> Self;
    /// The union of what [`Packing::present`] gave.
    fn present_bits(self) -> u32;
    /// Fills the bytes whose key is `lane`, which are zeros so far, from `source`. Returns how many.
    fn spread(&mut self, keys: Self, lane: Self, source: &[u8]) -> usize;
    /// Writes the bytes whose key is `lane` to `target`, and perhaps a vector more. Returns how many.
    fn pack(self, keys: Self, lane: Self, target: &mut [u8]) -> usize;
}

#[inline(always)]
pub(super) fn gather_singly(keys: &[u8], lanes: &[u8], cursors: &mut Cursors, tokens: &mut [u8]) {
    for (&key, token) in keys.iter().zip(tokens) {
        let cursor = cursors[usize::from(key)];
        cursors[usize::from(key)] = cursor.wrapping_add(1);
        if let Some(&found) = lanes.get(cursor as usize) {
            *token = found;
        }
    }
}

#[inline(always)]
pub(super) fn scatter_singly(keys: &[u8], lanes: &mut [u8], cursors: &mut Cursors, tokens: &[u8]) {
    for (&key, &token) in keys.iter().zip(tokens) {
        let cursor = cursors[usize::from(key)];
        cursors[usize::from(key)] = cursor + u32::from(usize::from(key) < ROUTED_LANES);
        lanes[cursor as usize] = token;
    }
}

/// The keys of `N` vectors, of which only `count` count, and a bit for each lane among them.
#[inline(always)]
fn keys_of<V: Packing, const N: usize>(keys: &[u8], count: usize) -> ([V; N], u32) {
    let (mut vectors, mut present) = ([V::splat(0); N], V::splat(0));
    for (i, vector) in vectors.iter_mut().enumerate() {
        *vector = V::load(&keys[i * V::LEN..]);
        if i == N - 1 {
            *vector = vector.or(V::splat(255).without(first(count - i * V::LEN)));
        }
        present = present.or(vector.present());
    }
    (vectors, present.present_bits())
}

/// Runs `$body::<V, N>` for each run of the tokens, where it has `N` vectors.
macro_rules! by_runs {
    ($body:ident, $count:ident, |$start:ident| $($argument:expr),*) => {
        for $start in (0..$count).step_by(RUN) {
            match ($count - $start).min(RUN).div_ceil(V::LEN) {
                1 => $body::<V, 1>($count - $start, $($argument),*),
                3 if V::LEN == 32 => $body::<V, 3>($count - $start, $($argument),*),
                4 if V::LEN == 32 => $body::<V, 4>($count - $start, $($argument),*),
                _ => $body::<V, 2>($count - $start, $($argument),*),
            }
        }
    };
}

#[inline(always)]
pub(super) fn gather<V: Packing>(
    keys: &[u8],
    count: usize,
    lanes: &[u8],
    cursors: &mut Cursors,
    tokens: &mut [u8],
) {
    if count < FEW {
        return gather_singly(&keys[..count], lanes, cursors, tokens);
    }
    by_runs!(gather_run, count, |start| &keys[start..], lanes, cursors, &mut tokens[start..]);
}

#[inline(always)]
fn gather_run<V: Packing, const N: usize>(
    count: usize,
    keys: &[u8],
    lanes: &[u8],
    cursors: &mut Cursors,
    tokens: &mut [u8],
) {
    let ((keys, mut present), mut found) = (keys_of::<V, N>(keys, count), [V::splat(0); N]);
    while present != 0 {
        let lane = present.trailing_zeros() as usize % ROUTED_LANES;
        present &= present - 1;
        let source = &lanes[(cursors[lane] as usize).min(lanes.len() - LANE_SLACK)..][..LANE_SLACK];
        let mut taken = 0;
        for i in 0..N {
            taken += found[i].spread(keys[i], V::splat(lane as u8), &source[taken..]);
        }
        cursors[lane] = cursors[lane].wrapping_add(taken as u32);
    }
    for (i, vector) in found.into_iter().enumerate() {
        vector.store(&mut tokens[i * V::LEN..]);
    }
}

#[inline(always)]
pub(super) fn scatter<V: Packing>(
    keys: &[u8],
    count: usize,
    lanes: &mut [u8],
    cursors: &mut Cursors,
    tokens: &[u8],
) {
    if count < FEW {
        return scatter_singly(&keys[..count], lanes, cursors, tokens);
    }
    by_runs!(scatter_run, count, |start| &keys[start..], lanes, cursors, &tokens[start..]);
}

#[inline(always)]
fn scatter_run<V: Packing, const N: usize>(
    count: usize,
    keys: &[u8],
    lanes: &mut [u8],
    cursors: &mut Cursors,
    tokens: &[u8],
) {
    let ((keys, mut present), mut vectors) = (keys_of::<V, N>(keys, count), [V::splat(0); N]);
    for (i, vector) in vectors.iter_mut().enumerate() {
        *vector = V::load(&tokens[i * V::LEN..]);
    }
    while present != 0 {
        let lane = present.trailing_zeros() as usize % ROUTED_LANES;
        present &= present - 1;
        let (target, mut given) = (&mut lanes[cursors[lane] as usize..][..LANE_SLACK], 0);
        for i in 0..N {
            given += vectors[i].pack(keys[i], V::splat(lane as u8), &mut target[given..]);
        }
        cursors[lane] += given as u32;
    }
}
