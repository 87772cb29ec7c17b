//! Signs are raw bits: one for each token that is not zero.

use super::batch::vectors;
use super::tokens::EXACT;
use crate::engine::kernels::blocks::{Vector, first};
use crate::engine::stream::bits::{Appender, peek, peek_word};

/// Appends the signs of the first `count` bytes. There is slack after those.
#[inline(always)]
pub(super) fn extract<V: Vector>(signed: &[u8], count: usize, signs: &mut Appender) {
    for at in vectors::<V>(count) {
        let bytes = V::load(&signed[at..]);
        let places = first::<V>(count - at).without(bytes.equals(V::splat(0))).top_bits();
        signs.push_wide(V::extract(bytes.top_bits(), places), places.count_ones());
    }
}

/// Gives the first `count` tokens their signs, from `position` on, and overwrites the slack after
/// them. Returns the position after the signs, and whether any token has raw bits.
#[inline(always)]
pub(super) fn apply<V: Vector>(
    tokens: &mut [u8],
    count: usize,
    (signs, mut position): (&[u8], usize),
) -> (usize, bool) {
    let mut all = V::splat(0);
    for at in vectors::<V>(count) {
        let magnitudes = V::load(&tokens[at..]).and(first(count - at));
        let places = magnitudes.exceeds(V::splat(0)).top_bits();
        let bits = if V::LEN < 64 { peek(signs, position) } else { peek_word(signs, position) };
        let is_negative = V::from_bits(V::deposit(bits, places));
        magnitudes.xor(is_negative).sub(is_negative).store(&mut tokens[at..]);
        (position, all) = (position + places.count_ones() as usize, all.or(magnitudes));
    }
    (position, all.exceeds(V::splat(EXACT - 1)).top_bits() != 0)
}
