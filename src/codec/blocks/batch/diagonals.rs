//! Takes a batch from its last diagonal to its first, and finds the lane of each token.

use super::{Batch, Ends, SLACK, vectors};
use crate::codec::blocks::gains::{Gain, Gains, Sums, band, edge, sum_of};
use crate::codec::blocks::lane_set::{END_LANES, NO_LANE};
use crate::codec::blocks::neighbours::{self, BORDER};
use crate::engine::kernels::blocks::{Vector, first};

/// The longest diagonal with its borders, 31 positions of 32 tiles, ends before this.
const LONGEST: usize = 2048;
const _: () = assert!((31 + 2 * BORDER + 2) * 32 <= LONGEST);
pub(super) const ROOM: usize = LONGEST + SLACK;

/// A byte for each token of a diagonal.
pub(super) type Line = [u8; ROOM];

/// The remainder changes nothing, and spares a check of bounds.
#[inline(always)]
pub(super) fn load<V: Vector>(line: &Line, at: usize) -> V {
    V::load(&line[at % LONGEST..])
}

#[inline(always)]
pub(super) fn store<V: Vector>(line: &mut Line, at: usize, bytes: V) {
    bytes.store(&mut line[at % LONGEST..]);
}

#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// These two have borders, and take turns.
    weights: [Line; 3],
    means: [Line; 2],
    forecasts: Line,
    keys: Line,
    /// The lanes of tokens that are an end or lie beyond one, and else zeros.
    forced: Line,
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

    /// The tokens of the magnitudes from `at` on, whose lanes are `keys`. Whatever it stores may
    /// run over into what a later call stores.
    fn tokens<V: Vector>(&mut self, start: usize, at: usize, keys: V) -> V;

    /// Follows the diagonal's last tokens.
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
    (all_gains, all_sums): (&mut Gains, &mut Sums),
    trail: &mut Trail,
    side: &mut impl Side,
) {
    let (layout, shape, tiles) = (batch.layout, batch.layout.shape(), batch.len);
    let (gains, sums) = (&all_gains.0[layout.zones()], &mut all_sums.zones[layout.zones()]);
    let Trail { weights, means, forecasts, keys, forced } = trail;
    let ([mut own, mut next, mut far], [mut own_means, mut next_means]) =
        (weights.each_mut(), means.each_mut());
    for at in vectors::<V>((shape.diagonal_len(layout.limit() - 1) + 2 * BORDER + 2) * tiles) {
        for beyond in [&mut *next, &mut *far, &mut *next_means] {
            store(beyond, at, V::splat(0));
        }
    }
    let mut start = 0;
    for diagonal in (0..layout.limit()).rev() {
        let (count, has_ends) = (shape.diagonal_len(diagonal) * tiles, diagonal >= layout.first());
        if has_ends {
            force::<V>((batch, ends), diagonal, forced);
        }
        let (gains, sums) = (&gains[band(diagonal)], &mut sums[band(diagonal)]);
        let (first_row, floor) = (shape.first_row(diagonal), V::splat(neighbours::floor(diagonal)));
        // The first position, those between and the last, since each may be of another zone.
        let top = (0, tiles, edge(diagonal, first_row));
        let between = (tiles, count.saturating_sub(2 * tiles), 0);
        let bottom = (count - tiles, tiles, edge(diagonal, diagonal.min(shape.height - 1)));

        // Where the later diagonals have this one's first row.
        let near_at = (first_row + BORDER - shape.first_row(diagonal + 1)) * tiles;
        let far_at = (first_row + BORDER - shape.first_row(diagonal + 2)) * tiles;
        let mut old = OldDiagonals {
            means: (next_means, near_at),
            weights: (next, near_at),
            far: (far, far_at),
            tiles,
            forced: if has_ends { forced } else { &[0; ROOM] },
            forecasts,
            keys,
        };
        old.find_lanes(top, gains, floor);
        if count > tiles {
            old.find_lanes(between, gains, floor);
            old.find_lanes(bottom, gains, floor);
        }
        side.begin::<V>(keys, count);

        // Each store runs over into what a later one writes, so the order is that of the bytes.
        let is_corner = diagonal + 1 == shape.diagonals();
        let mut new = NewDiagonal {
            weights: own,
            means: own_means,
            forecasts,
            keys,
            start,
            is_corner,
            tiles,
            floor,
        };
        if count > tiles {
            sums[top.2] += new.learn::<{ BORDER + 1 }>(side, top, 0);
            sums[between.2] += new.learn::<1>(side, between, (BORDER + 1) * tiles);
            sums[bottom.2] += new.learn::<{ BORDER + 1 }>(side, bottom, count + tiles);
        } else {
            sums[top.2] += new.learn::<{ 2 * BORDER + 1 }>(side, top, 0);
        }
        side.end::<V>(new.keys, count);

        (own, next, far) = (far, new.weights, next);
        (own_means, next_means) = (next_means, new.means);
        start += count;
    }
    all_sums.count((layout, tiles), all_gains);
}

/// Some of a diagonal's tokens: the first, how many, and their [`edge`].
type Run = (usize, usize, usize);

/// What the lanes of a diagonal follow from, and where they go.
struct OldDiagonals<'a> {
    /// Each with the place of the new diagonal's first row.
    means: (&'a Line, usize),
    weights: (&'a Line, usize),
    far: (&'a Line, usize),
    tiles: usize,
    forced: &'a Line,
    forecasts: &'a mut Line,
    keys: &'a mut Line,
}

impl OldDiagonals<'_> {
    #[inline(always)]
    fn find_lanes<V: Vector>(&mut self, (from, count, edge): Run, gains: &[Gain], floor: V) {
        let (&mut Self { means, weights, far, tiles, .. }, gain) =
            (&mut *self, gains[edge].levels());
        let levels = [V::splat(gain.clamp(0, 255) as u8), V::splat((-gain).clamp(0, 255) as u8)];
        for at in vectors::<V>(count).map(|at| from + at) {
            let forecast = neighbours::forecast(
                [load::<V>(means.0, means.1 + at), load(means.0, means.1 + at + tiles)],
                [load(far.0, far.1 + at), load(far.0, far.1 + at + 2 * tiles)],
                [
                    load(weights.0, weights.1 + at - tiles),
                    load(weights.0, weights.1 + at + 2 * tiles),
                ],
            );
            store(self.forecasts, at, forecast);
            let lanes = neighbours::lanes(forecast.add(floor), levels);
            store(self.keys, at, lanes.max(load(self.forced, at)));
        }
    }
}

/// The diagonal whose tokens have just become known.
struct NewDiagonal<'a, 'b, V> {
    weights: &'a mut Line,
    means: &'a mut Line,
    forecasts: &'b Line,
    keys: &'b Line,
    start: usize,
    /// The corner has no neighbours, so its forecast means nothing.
    is_corner: bool,
    tiles: usize,
    floor: V,
}

impl<V: Vector> NewDiagonal<'_, '_, V> {
    /// Stores weights and means from `to` on: for one position `COPIES` times, to make a border.
    /// Returns what they teach.
    #[inline(always)]
    fn learn<const COPIES: usize>(
        &mut self,
        side: &mut impl Side,
        (from, count, _): Run,
        to: usize,
    ) -> u64 {
        let (mut weight_sums, mut forecast_sums) = (V::splat(0), V::splat(0));
        // The last vector of one copy runs over into the first of the next.
        for at in vectors::<V>(count).rev() {
            let (keys, forecasts) =
                (load::<V>(self.keys, from + at), load::<V>(self.forecasts, from + at));
            let weights = neighbours::weights(side.tokens(self.start, from + at, keys));
            let means = if self.is_corner { weights } else { weights.average(forecasts) };
            for copy in 0..COPIES {
                store(self.weights, to + copy * self.tiles + at, weights);
                store(self.means, to + copy * self.tiles + at, means);
            }
            let counted = first::<V>(count - at).without(is_forced(keys));
            weight_sums = weight_sums.add_up(weights.and(counted));
            forecast_sums = forecast_sums.add_up(forecasts.add(self.floor).and(counted));
        }
        sum_of(weight_sums.total(), forecast_sums.total())
    }
}

/// Fills `forced` for a diagonal on which tiles may end.
#[inline(always)]
fn force<V: Vector>((batch, ends): (Batch, &Ends), diagonal: usize, forced: &mut Line) {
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
            store(forced, index * batch.len + at, lanes);
        }
    }
}
