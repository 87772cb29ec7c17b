//! What tiles cost, going by the lanes' shares and by the tokens of the open segment.

use super::classes::{Distribution, Share};
use super::ends::{End, Offsets};
use super::gains::{self, Gains};
use super::lane_set::{Counts, LANES, Priors};
use super::log::{Log, Place, Shapes};
use super::neighbours::end_lane;
use super::segment_writer::is_dear;
use super::shape::Layout;
use super::state::State;
use super::tokens::{EXACT, raw_bits, token_of};
use super::walk::{Walker, token_at};
use crate::Result;
use crate::codec::lanes::GRADED_TOKENS;
use crate::engine::kernels::vectorised;
use crate::engine::stream::SHARE_BITS;
use crate::log::{ONE_BIT, log2};
use crate::memory::{Budget, Buffer};

/// A lane's shares count as this many tokens at first. They fade, since a long lane sends its own counts.
const SHARES_WEIGHT: u64 = 256;
/// Prices are renewed when the segment has grown by a quarter, and by at least this many positions.
const LEAST_STEP: usize = 4096;
/// The tiles that a renewal looks at, at least.
const SAMPLE: usize = 256;
/// The same while the prices are so high that even a short segment would get lanes.
const DEAR_STEP: usize = 64;

#[derive(Clone, Debug)]
struct Lane {
    counts: Counts,
    total: u64,
    /// What each token costs, or 0 until that is asked.
    prices: [u32; GRADED_TOKENS],
}

const BLANK: Lane = Lane { counts: [0; GRADED_TOKENS], total: 0, prices: [0; GRADED_TOKENS] };

#[derive(Debug)]
struct Lanes {
    lanes: Buffer<Lane>,
    /// A bit for each lane that is not blank.
    used: u64,
}

impl Lanes {
    #[inline(always)]
    fn price(&mut self, priors: &Priors, lane: u8, token: u8) -> i64 {
        let (lane, token) = (usize::from(lane), usize::from(token) % GRADED_TOKENS);
        match self.lanes[lane].prices[token] {
            0 => self.work_out(priors, lane, token).into(),
            known => known.into(),
        }
    }

    #[cold]
    fn work_out(&mut self, priors: &Priors, lane: usize, token: usize) -> u32 {
        let Lane { counts, total, prices } = &mut self.lanes[lane];
        let weight = (SHARES_WEIGHT * SHARES_WEIGHT).div_ceil(SHARES_WEIGHT + *total);
        let expected = weight * u64::from(priors.lanes[lane].shares.parts(token as u8).1);
        let own = (u64::from(counts[token]) << 16) + expected;
        prices[token] = log2((*total + weight) << 16).saturating_sub(log2(own)).max(1) as u32;
        self.used |= 1 << lane;
        prices[token]
    }

    /// The price of a magnitude's token with its raw bits and its sign.
    #[inline(always)]
    fn magnitude(&mut self, priors: &Priors, (lane, is_end): (u8, bool), token: u8) -> i64 {
        let whole = if token < EXACT { u32::from(token > 0) } else { 1 + raw_bits(token) };
        self.price(priors, lane, token - u8::from(is_end)) + i64::from(whole) * ONE_BIT as i64
    }

    /// The price of saying where in its class a tile ends.
    #[inline(always)]
    fn offset(&mut self, priors: &Priors, offsets: Offsets, end: End) -> i64 {
        let Some(lane) = offsets.lane() else { return 0 };
        let (token, digit) = offsets.split(end);
        self.price(priors, lane, token)
            + if digit.radix > 1 { log2(digit.radix.into()) as i64 } else { 0 }
    }
}

#[derive(Debug)]
pub(super) struct Prices {
    lanes: Lanes,
    gains: Gains,
    walker: Walker,
    /// How far the open segment has been learnt.
    learnt: Place,
    /// Whether the state or the segment has changed so that all must be learnt anew.
    is_stale: bool,
    /// The sum of the prices given since then, and their positions.
    given: (u64, usize),
    is_dear: bool,
    /// Those of the segment, when last seen.
    positions: usize,
}

#[inline(always)]
pub(super) fn class_price(share: Share) -> u64 {
    u64::from(SHARE_BITS) * ONE_BIT - log2(share.size.into())
}

impl Prices {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        let mut lanes = Lanes { lanes: Buffer::new(), used: 0 };
        budget.grow(&mut lanes.lanes, LANES, BLANK)?;
        Ok(Self {
            lanes,
            gains: Gains::new(&gains::FIRST, budget)?,
            walker: Walker::new(budget)?,
            learnt: Place::default(),
            is_stale: true,
            given: (0, 0),
            is_dear: false,
            positions: 0,
        })
    }

    pub(super) fn forget(&mut self) {
        self.is_stale = true;
    }

    /// Forgets if the segment is cut back to before what was learnt. By then it has grown by
    /// a quarter, so learning it again keeps the time linear.
    pub(super) fn truncate(&mut self, place: Place) {
        self.is_stale |= place.positions < self.learnt.positions || place.tiles < self.learnt.tiles;
    }

    /// Goes on with what was learnt, in a new segment that the state has not caught up with.
    pub(super) fn next_segment(&mut self) {
        self.learnt = Place::default();
    }

    /// Must come before any price. `since` is where the first open checkpoint found the segment:
    /// a trial that is short beside the segment teaches nothing, so that trials stay comparable.
    #[inline(always)]
    pub(super) fn catch_up(
        &mut self,
        (log, shapes): (&Log, &Shapes),
        since: Option<usize>,
        state: &State,
    ) {
        // Only when the segment has grown, so that asking changes no price.
        if since.is_none() && std::mem::replace(&mut self.positions, log.positions) < log.positions
        {
            self.is_dear |= is_dear(self.given.0, self.given.1);
        }
        let step = self.least_step(since).max(self.learnt.positions / 4);
        if self.is_stale || log.positions >= self.learnt.positions.max(since.unwrap_or(0)) + step {
            self.learn((log, shapes), since, state);
        }
    }

    #[inline(always)]
    fn least_step(&self, since: Option<usize>) -> usize {
        if self.is_dear && since.is_none() { DEAR_STEP } else { LEAST_STEP }
    }

    /// Notes the price of a tile, and returns it.
    #[inline(always)]
    fn give(&mut self, price: i64, layout: Layout) -> u64 {
        self.given = (self.given.0 + price as u64, self.given.1 + layout.positions());
        price as u64
    }

    #[inline(never)]
    fn learn(&mut self, (log, shapes): (&Log, &Shapes), since: Option<usize>, state: &State) {
        if self.is_stale {
            (self.given, self.is_dear) = Default::default();
        }
        let (least_step, Lanes { lanes, used }) = (self.least_step(since), &mut self.lanes);
        if std::mem::take(&mut self.is_stale) {
            let stale = lanes.iter_mut().enumerate().filter(|(lane, _)| *used >> lane & 1 == 1);
            stale.for_each(|(_, lane)| *lane = BLANK);
            (*used, self.learnt) = (0, Place::default());
            self.gains.set(&state.gains.0);
            self.walker.sums.clear();
        }
        if log.positions < least_step {
            return;
        }
        let from = std::mem::replace(&mut self.learnt, log.end());
        // A sample of the tiles will do, where they are many. An odd step meets every plane.
        // Empty ones teach nothing, and each of the others has 16 bytes or more.
        let tiles = (log.entries.len() - from.tiles).min((log.used - from.bytes) / 16);
        let step = (tiles / SAMPLE).min(6) | 1;
        vectorised(
            #[inline(always)]
            || {
                for (_, layout, tile) in log.since(from, shapes).step_by(step) {
                    self.walker.each_token(
                        (layout, tile),
                        &mut self.gains,
                        #[inline(always)]
                        |lane, token| {
                            lanes[usize::from(lane)].counts[usize::from(token) % GRADED_TOKENS] +=
                                1;
                        },
                    );
                }
            },
        );
        for lane in lanes {
            (lane.total, lane.prices) =
                (lane.counts.iter().map(|&count| u64::from(count)).sum(), BLANK.prices);
        }
        *used = u64::MAX;
    }

    /// What a tile costs beyond its class.
    #[inline(always)]
    pub(super) fn tile(&mut self, priors: &Priors, (layout, tile): (Layout, &[u8])) -> u64 {
        if !layout.has_ends() {
            return 0;
        }
        let (offsets, lanes) = (Offsets::of(layout), &mut self.lanes);
        let end = offsets.find(tile);
        let mut sum = lanes.offset(priors, offsets, end);
        self.walker.walk::<false>(
            (layout, end),
            &mut self.gains,
            #[inline(always)]
            |step| {
                let token = token_at(tile, step.place);
                sum += lanes.magnitude(priors, (step.lane, step.is_end), token);
                token
            },
        );
        self.give(sum, layout)
    }

    /// The same, and gives `put` what one step towards zero saves at each column and row up to the end.
    /// What that changes for the neighbours is left out: under a good model it is nothing on average.
    #[inline(always)]
    pub(super) fn tile_and_savings(
        &mut self,
        (priors, classes): (&Priors, &Distribution),
        (layout, tile): (Layout, &[u8]),
        magnitude_at: impl Fn(usize, usize) -> u32,
        mut put: impl FnMut(usize, usize, i64),
    ) -> u64 {
        if !layout.has_ends() {
            return 0;
        }
        let (shape, offsets, lanes) = (layout.shape(), Offsets::of(layout), &mut self.lanes);
        let end = offsets.find(tile);
        let (mut sum, mut end_price, mut end_place) = (0, 0, 0);
        let mut next_end = NextEnd::default();
        self.walker.walk::<false>(
            (layout, end),
            &mut self.gains,
            #[inline(always)]
            |step| {
                let (token, lane) = (token_at(tile, step.place), (step.lane, step.is_end));
                let (price, x, y) = (
                    lanes.magnitude(priors, lane, token),
                    step.at.diagonal - step.at.row,
                    step.at.row,
                );
                let less = if token < EXACT {
                    token.saturating_sub(1)
                } else {
                    token_of(magnitude_at(x, y) - 1)
                };
                put(x, y, price - lanes.magnitude(priors, lane, less.max(step.is_end.into())));
                if step.is_end {
                    (end_price, end_place) = (price, step.place);
                } else if next_end.end.is_none_or(|found| found.diagonal == step.at.diagonal) {
                    next_end.add(step.at, token, price);
                }
                sum += price;
                token
            },
        );
        if token_at(tile, end_place) == 1 {
            let mut placing = |end: End| {
                let class = shape.class(end.diagonal + 1);
                let offsets = Offsets::of(Layout::new(shape, class));
                class_price(classes.share(class)) as i64 + lanes.offset(priors, offsets, end)
            };
            let now = placing(end) + end_price + next_end.dropped;
            let then = next_end.end.map(|end| (placing(end), end_lane(shape, end.diagonal)));
            let then = then.map_or(class_price(classes.share(0)) as i64, |(placing, lane)| {
                placing + lanes.magnitude(priors, (lane, true), next_end.token)
            });
            put(end.diagonal - end.row, end.row, now - then);
        }
        sum += lanes.offset(priors, offsets, end);
        self.give(sum, layout)
    }
}

/// The non-zero that would be a tile's end if the present one were zero.
#[derive(Default)]
struct NextEnd {
    end: Option<End>,
    token: u8,
    /// The price of its token, and of the zeros between the two.
    dropped: i64,
    /// The part of that on the diagonal at hand, which a non-zero further down would keep.
    on_diagonal: (usize, i64),
}

impl NextEnd {
    /// Takes the positions in the order of a walk, until the diagonal with a non-zero is over.
    #[inline(always)]
    fn add(&mut self, at: End, token: u8, price: i64) {
        let mut above = if self.on_diagonal.0 == at.diagonal { self.on_diagonal.1 } else { 0 };
        if token > 0 {
            (self.end, self.token, self.dropped, above) =
                (Some(at), token, self.dropped - above, 0);
        }
        (self.dropped, self.on_diagonal) = (self.dropped + price, (at.diagonal, above + price));
    }
}
