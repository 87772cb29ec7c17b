//! Takes a batch from its last diagonal to its first, and finds the lane of each token.

use super::{Batch, Ends, SLACK, vectors};
use crate::codec::blocks::gains::{Gains, band};
use crate::codec::blocks::lane_set::{END_LANES, NO_LANE};
use crate::codec::blocks::neighbours::{self, BORDER};
use crate::engine::kernels::blocks::{Vector, first};

/// The bytes of a diagonal with its borders, at most: 15 positions of 64 tiles are the longest.
pub(super) const ROOM: usize = (15 + 2 * BORDER + 2) * 64 + SLACK;

/// A byte for each token of a diagonal.
#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// These two have borders, and take turns.
    weights: [[u8; ROOM]; 3],
    means: [[u8; ROOM]; 2],
    forecasts: [u8; ROOM],
    keys: [u8; ROOM],
    /// The lanes of tokens that are an end or lie beyond one, and else zeros.
    forced: [u8; ROOM],
}

impl Trail {
    pub(super) const fn new() -> Self {
        Self {
            weights: [[0; ROOM]; 3],
            means: [[0; ROOM]; 2],
            forecasts: [0; ROOM],
            keys: [0; ROOM],
            forced: [0; ROOM],
        }
    }
}

/// What an encoder and a decoder do differently. `start` counts the batch's tokens before a diagonal.
pub(super) trait Side {
    /// Is given the lanes of a diagonal's tokens.
    fn begin<V: Vector>(&mut self, _keys: &[u8], _count: usize) {}

    /// The tokens of the magnitudes from `at` on, whose lanes are `keys`.
    fn tokens<V: Vector>(&self, start: usize, at: usize, keys: V) -> V;

    /// Is given those tokens once more, in order.
    fn keep<V: Vector>(&mut self, start: usize, at: usize, keys: V, tokens: V);

    /// Follows those.
    fn end<V: Vector>(&mut self, _keys: &[u8], _count: usize) {}
}

/// The mask of the keys that are an end's, or none.
#[inline(always)]
pub(super) fn is_forced<V: Vector>(keys: V) -> V {
    keys.exceeds(V::splat(END_LANES - 1))
}

#[inline(always)]
pub(super) fn run<V: Vector>(
    (batch, ends): (Batch, &Ends),
    gains: &mut Gains,
    trail: &mut Trail,
    side: &mut impl Side,
) {
    let (layout, shape, tiles) = (batch.layout, batch.layout.shape(), batch.len);
    let (gains, Trail { weights, means, forecasts, keys, forced }) =
        (&mut gains.0[layout.zones()], trail);
    let ([mut own, mut next, mut far], [mut own_means, mut next_means]) =
        (weights.each_mut(), means.each_mut());
    for at in vectors::<V>((shape.diagonal_len(layout.limit() - 1) + 2 * BORDER + 2) * tiles) {
        for beyond in [&mut *next, &mut *far, &mut *next_means] {
            V::splat(0).store(&mut beyond[at..]);
        }
    }
    let mut start = 0;
    for diagonal in (0..layout.limit()).rev() {
        let (count, has_ends) = (shape.diagonal_len(diagonal) * tiles, diagonal >= layout.first());
        if has_ends {
            force::<V>((batch, ends), diagonal, forced);
        }
        let (gain, floor) = (&mut gains[band(diagonal)], V::splat(neighbours::floor(diagonal)));
        let levels = [gain.levels().max(0), (-gain.levels()).max(0)];
        let levels = [V::splat(levels[0].min(255) as u8), V::splat(levels[1].min(255) as u8)];

        // Where the later diagonals have this one's first row.
        let first_row = shape.first_row(diagonal) + BORDER;
        let near_at = (first_row - shape.first_row(diagonal + 1)) * tiles;
        let far_at = (first_row - shape.first_row(diagonal + 2)) * tiles;
        let whole = count.next_multiple_of(V::LEN);
        let right = &next_means[near_at..][..whole];
        let below = &next_means[near_at + tiles..][..whole];
        let far_right = &far[far_at..][..whole];
        let far_below = &far[far_at + 2 * tiles..][..whole];
        let before = &next[near_at - tiles..][..whole];
        let after = &next[near_at + 2 * tiles..][..whole];
        for at in vectors::<V>(count) {
            let forecast = neighbours::forecast(
                [V::load(&right[at..]), V::load(&below[at..])],
                [V::load(&far_right[at..]), V::load(&far_below[at..])],
                [V::load(&before[at..]), V::load(&after[at..])],
            );
            forecast.store(&mut forecasts[at..]);
            let lanes = neighbours::lanes(forecast.add(floor), levels);
            let lanes = if has_ends { lanes.max(V::load(&forced[at..])) } else { lanes };
            lanes.store(&mut keys[at..]);
        }
        side.begin::<V>(keys, count);

        // Each store runs over into what the next one writes, so the order is that of the bytes.
        let is_corner = diagonal + 1 == shape.diagonals();
        let mut new =
            NewDiagonal { weights: own, means: own_means, forecasts, keys, start, is_corner };
        new.repeat::<V>(side, (0, tiles), 0);
        let (mut weight_sums, mut forecast_sums) = (V::splat(0), V::splat(0));
        for at in vectors::<V>(count) {
            let keys = V::load(&new.keys[at..]);
            let tokens = side.tokens(start, at, keys);
            side.keep(start, at, keys, tokens);
            let (weights, forecast) = new.set(at, BORDER * tiles + at, tokens);
            let counted = first::<V>(count - at).without(is_forced(keys));
            weight_sums = weight_sums.add_up(weights.and(counted));
            forecast_sums = forecast_sums.add_up(forecast.add(floor).and(counted));
        }
        new.repeat::<V>(side, (count - tiles, tiles), BORDER * tiles + count);
        side.end::<V>(new.keys, count);
        gain.learn(weight_sums.total(), forecast_sums.total());

        (own, next, far) = (far, new.weights, next);
        (own_means, next_means) = (next_means, new.means);
        start += count;
    }
}

/// The diagonal whose tokens have just become known.
struct NewDiagonal<'a, 'b> {
    weights: &'a mut [u8; ROOM],
    means: &'a mut [u8; ROOM],
    forecasts: &'b [u8; ROOM],
    keys: &'b [u8; ROOM],
    start: usize,
    /// The corner has no neighbours, so its forecast means nothing.
    is_corner: bool,
}

impl NewDiagonal<'_, '_> {
    /// Stores at `to` what follows from the tokens at `from`. Returns their weights and forecasts.
    #[inline(always)]
    fn set<V: Vector>(&mut self, from: usize, to: usize, tokens: V) -> (V, V) {
        let (weights, forecast) = (neighbours::weights(tokens), V::load(&self.forecasts[from..]));
        let means = if self.is_corner { weights } else { weights.average(forecast) };
        weights.store(&mut self.weights[to..]);
        means.store(&mut self.means[to..]);
        (weights, forecast)
    }

    /// Writes a border at `to`, from the position at `from`.
    #[inline(always)]
    fn repeat<V: Vector>(
        &mut self,
        side: &mut impl Side,
        (from, tiles): (usize, usize),
        to: usize,
    ) {
        for copy in 0..BORDER {
            for at in vectors::<V>(tiles) {
                let keys = V::load(&self.keys[from + at..]);
                self.set(
                    from + at,
                    to + copy * tiles + at,
                    side.tokens(self.start, from + at, keys),
                );
            }
        }
    }
}

/// Fills `forced` for a diagonal on which tiles may end.
#[inline(always)]
fn force<V: Vector>((batch, ends): (Batch, &Ends), diagonal: usize, forced: &mut [u8; ROOM]) {
    let shape = batch.layout.shape();
    let (here, end_lane) =
        (V::splat(diagonal as u8), V::splat(neighbours::end_lane(shape, diagonal)));
    for index in 0..shape.diagonal_len(diagonal) {
        let row = V::splat((shape.first_row(diagonal) + index) as u8);
        for at in vectors::<V>(batch.len) {
            let (diagonals, rows) = (V::load(&ends.diagonals[at..]), V::load(&ends.rows[at..]));
            let ends_here = diagonals.equals(here);
            let is_beyond = here.exceeds(diagonals).or(ends_here.and(row.exceeds(rows)));
            let lanes =
                is_beyond.and(V::splat(NO_LANE)).or(ends_here.and(row.equals(rows)).and(end_lane));
            lanes.store(&mut forced[index * batch.len + at..]);
        }
    }
}
