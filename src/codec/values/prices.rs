//! What the values of the open segment cost, going by their counts so far. A value is priced as its
//! lane will code it: by its token and raw bits, unless a pooled lane would take it exactly.

use super::classes::{BUILT_IN, CLASSES, ValueLanes};
use super::key_counts::{BYTES, COLUMNS, KeyCounts};
use super::log::{LARGE, Log, Pair, Place, Run};
use super::magnitude::{Target, class_of};
use super::plan::style;
use super::segment::FLAT;
use super::segment_writer::{IN_ORDER, LEAST_LANE_BYTES};
use super::state::{Method, State};
use super::tokens::{self, BYTE_TOKENS, ESCAPE, SPANS, fold};
use crate::codec::lanes::{GRADED_TOKENS, LaneSet, Shares};
use crate::engine::kernels::vectorised;
use crate::log::{ONE_BIT, log2};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};
use bytemuck::{Pod, Zeroable};

/// The most values that the distribution which is expected counts as.
const MAX_PRIOR: u32 = 256;
/// The same for the caller's histograms.
const GIVEN_PRIOR: u64 = 64;
/// The same for a context's class, which says less about values that are taken exactly.
const CLASS_PRIORS: [u64; 2] = [512, 8];

/// Under a checkpoint this many values are priced before any is counted, so a short trial leaves
/// nothing to undo.
const LAG: usize = 64;

/// log2(x) as a cost, to a thousandth of a bit, in half the time. The errors of a sum cancel.
#[inline(always)]
fn rough_log2(x: u64) -> u64 {
    static FRACTIONS: [u16; 1024] = {
        let (mut fractions, mut i) = ([0; 1024], 0);
        while i < fractions.len() {
            fractions[i] = log2(1024 + i as u64) as u16;
            i += 1;
        }
        fractions
    };
    let zeros = (x | 1).leading_zeros();
    u64::from(63 - zeros) * ONE_BIT + u64::from(FRACTIONS[(x << zeros >> 53) as usize % 1024])
}

/// The counts of a lane that both sides know.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LaneRow {
    total: u32,
    /// How many values its shares count as; 0 until that is needed.
    prior: u32,
    tokens: [u32; 256],
    /// The escapes of an exact lane, by their raw bits.
    escapes: [u32; 33],
}

/// The counts of a context that is yet to be pooled, or of all the contexts of a class.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PoolRow {
    total: u32,
    /// The sum of a sixteenth of each value's weight.
    weight: u32,
    /// Whether a lane of these values would take them exactly, when that was last looked at.
    is_exact: u32,
    tokens: [u32; GRADED_TOKENS],
    bytes: [u32; BYTES],
}

#[inline(always)]
fn row<'a, R: Pod>(
    key_counts: &'a mut KeyCounts,
    key: u32,
    budget: &mut Budget,
) -> Result<&'a mut R> {
    let counts =
        key_counts.row(key, budget)?.get_mut(..size_of::<R>() / 4).ok_or(Error::Internal)?;
    Ok(&mut bytemuck::cast_slice_mut(counts)[0])
}

#[inline(always)]
fn step(count: &mut u32, by: i32) {
    *count = count.wrapping_add_signed(by);
}

#[inline(always)]
fn byte_of(value: i32) -> usize {
    fold(value).min(LARGE.into()) as usize
}

#[inline(always)]
fn put_all(values: impl Fn(usize) -> i32, price: impl Fn(i32) -> u64, costs: &mut [u32]) {
    for (at, cost) in costs.iter_mut().enumerate() {
        *cost = price(values(at)) as u32;
    }
}

#[inline(always)]
fn raw_cost(token: u8) -> u64 {
    u64::from(SPANS[usize::from(token)].width) * ONE_BIT
}

/// The same from the prices of graded tokens. Many values share few, so each is then priced once.
#[inline(always)]
fn put_graded(values: impl Fn(usize) -> i32, price: impl Fn(u8) -> u64, costs: &mut [u32]) {
    // The values are a range, so the largest tokens are at its ends, give or take the sign.
    let end_token = |at| usize::from(tokens::graded(values(at)));
    let count = if costs.len() < 32 {
        usize::MAX
    } else {
        end_token(0).max(end_token(costs.len() - 1)) + 4
    };
    if count > costs.len().min(GRADED_TOKENS) {
        for (at, cost) in costs.iter_mut().enumerate() {
            let token = tokens::graded(values(at));
            *cost = (price(token) + raw_cost(token)) as u32;
        }
        return;
    }
    let mut by_token = [0; GRADED_TOKENS];
    for (token, cost) in (0..).zip(&mut by_token[..count]) {
        *cost = (price(token) + raw_cost(token)) as u32;
    }
    for (at, cost) in costs.iter_mut().enumerate() {
        *cost = by_token[usize::from(tokens::graded(values(at))) % GRADED_TOKENS];
    }
}

impl LaneRow {
    #[inline(always)]
    fn change(&mut self, shares: &Shares, value: i32, by: i32) {
        let (token, width) = shares.token(value);
        step(&mut self.total, by);
        step(&mut self.tokens[usize::from(token)], by);
        if token == ESCAPE {
            step(&mut self.escapes[width as usize], by);
        }
    }

    /// The cost of any next token, if the shares count as `prior` values.
    #[inline(always)]
    fn prices(&self, shares: &Shares, prior: u64) -> impl Fn(u8) -> u64 {
        let all = rough_log2((u64::from(self.total) + prior) << 16);
        #[inline(always)]
        move |token| {
            let own = u64::from(self.tokens[usize::from(token)]) << 16;
            all - rough_log2(own + prior * u64::from(shares.parts(token).1))
        }
    }

    /// The token of a value, and its raw bits. The escapes of a lane all take as many as the widest.
    #[inline(always)]
    fn token(&self, shares: &Shares, value: i32) -> (u8, u64) {
        let (token, mut width) = shares.token(value);
        if token == ESCAPE {
            width =
                width.max(self.escapes.iter().rposition(|&count| count > 0).unwrap_or(0) as u32);
        }
        (token, width.into())
    }
}

impl PoolRow {
    /// As if one value of middling weight had come first.
    #[inline(always)]
    fn class(&self) -> usize {
        class_of(((16 * u64::from(self.weight) + 512) / (u64::from(self.total) + 1)) as u32)
    }

    #[inline(always)]
    fn change(&mut self, value: i32, by: i32) {
        step(&mut self.total, by);
        step(&mut self.weight, by * (Target::of(value).weight() / 16) as i32);
        step(&mut self.tokens[usize::from(tokens::graded(value)) % GRADED_TOKENS], by);
        step(&mut self.bytes[byte_of(value)], by);
        if self.total & self.total.wrapping_sub(1) == 0 {
            self.choose_style();
        }
    }

    #[inline(never)]
    fn choose_style(&mut self) {
        self.is_exact = u32::from(
            self.total >= 64 && {
                let mut sums = [0; COLUMNS];
                sums[..BYTES - 1].copy_from_slice(&self.bytes[..BYTES - 1]);
                sums[BYTES..].copy_from_slice(&self.tokens[BYTE_TOKENS..]);
                style(&sums) == FLAT
            },
        );
    }

    /// The cost of what this row and its `class` have counted so often, and has so many built-in parts.
    /// A context leans on the others of its class, as it will share a lane with some.
    #[inline(always)]
    fn prices(&self, class: &Self, is_exact: bool) -> impl Fn([u32; 2], u32) -> u64 {
        let built_in = u64::from(ValueLanes::BUILT_IN_WEIGHT);
        let prior = CLASS_PRIORS[usize::from(is_exact)];
        // More values than these come only under one checkpoint, and are priced a little low.
        let [total, others] = [self, class].map(|row| u64::from(row.total).min(1 << 23));
        let (all, scale) = ((total + prior) * (others + built_in), (others + built_in) << 16);
        let all = rough_log2(all << 16);
        #[inline(always)]
        move |counts, parts| {
            let [own, others] = counts.map(|count| u64::from(count.min(1 << 23)));
            all - rough_log2(own * scale + prior * ((others << 16) + built_in * u64::from(parts)))
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Prices {
    /// A row for each key of the log, and one for each class of contexts.
    keys: KeyCounts,
    classes: KeyCounts,
    /// The class under which each value was counted, if its context is yet to be pooled.
    class_of: Buffer<u8>,
    is_begun: bool,
    /// How far the log has been priced, and how far counted.
    priced: Place,
    counted: Place,
    /// What the values that were priced cost.
    pub(super) sum: u64,
}

impl Prices {
    pub(super) fn clear(&mut self) {
        (self.is_begun, self.priced, self.counted, self.sum) = Default::default();
    }

    #[cold]
    fn begin(&mut self, state: &State, budget: &mut Budget) -> Result<()> {
        if state.method == Method::Counted {
            self.keys.begin(state.context_count() as usize, size_of::<PoolRow>() / 4, budget)?;
            self.classes.begin(CLASSES, size_of::<PoolRow>() / 4, budget)?;
            self.class_of.clear();
        } else {
            self.keys.begin(state.lane_count(), size_of::<LaneRow>() / 4, budget)?;
        }
        self.is_begun = true;
        Ok(())
    }

    /// Prices the values of the segment that are new since the last call.
    #[inline(always)]
    pub(super) fn catch_up(
        &mut self,
        log: &Log,
        is_provisional: bool,
        state: &State,
        budget: &mut Budget,
    ) -> Result<()> {
        if !self.is_begun {
            self.begin(state, budget)?;
        }
        let may_lag = is_provisional && log.end().len <= self.counted.len + LAG;
        if log.end().len == if may_lag { self.priced.len } else { self.counted.len } {
            return Ok(());
        }
        let new = log.since(self.priced);
        if !may_lag {
            self.count(log.between(self.counted, self.priced), state, budget)?;
            self.counted = log.end();
        }
        self.priced = log.end();
        vectorised(
            #[inline(always)]
            || {
                for pair in new.pairs() {
                    let mut cost = [0];
                    self.price(pair.key, |_| pair.value, &mut cost, state, budget)?;
                    self.sum += u64::from(cost[0]);
                    if !may_lag {
                        self.add(pair, state, budget)?;
                    }
                }
                Ok(())
            },
        )
    }

    fn count(&mut self, run: Run, state: &State, budget: &mut Budget) -> Result<()> {
        run.pairs().try_for_each(|pair| self.add(pair, state, budget))
    }

    /// Forgets the values from `place` on.
    #[inline]
    pub(super) fn truncate(
        &mut self,
        log: &Log,
        place: Place,
        state: &State,
        budget: &mut Budget,
    ) -> Result<()> {
        if self.priced.len > place.len {
            self.priced = place;
        }
        if self.counted.len <= place.len {
            return Ok(());
        }
        let dropped = log.between(place, std::mem::replace(&mut self.counted, place));
        for (index, pair) in (place.len..).zip(dropped.pairs()) {
            if let Some(&class) =
                self.class_of.get(index).filter(|_| state.method == Method::Counted)
            {
                row::<PoolRow>(&mut self.keys, pair.key, budget)?.change(pair.value, -1);
                row::<PoolRow>(&mut self.classes, class.into(), budget)?.change(pair.value, -1);
            } else {
                let shares = state.shares(pair.key as usize);
                row::<LaneRow>(&mut self.keys, pair.key, budget)?.change(shares, pair.value, -1);
            }
        }
        self.class_of.truncate(place.len);
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, pair: Pair, state: &State, budget: &mut Budget) -> Result<()> {
        if state.method != Method::Counted {
            let shares = state.shares(pair.key as usize);
            row::<LaneRow>(&mut self.keys, pair.key, budget)?.change(shares, pair.value, 1);
            return Ok(());
        }
        let context = row::<PoolRow>(&mut self.keys, pair.key, budget)?;
        let class = context.class();
        budget.push(&mut self.class_of, class as u8)?;
        context.change(pair.value, 1);
        row::<PoolRow>(&mut self.classes, class as u32, budget)?.change(pair.value, 1);
        Ok(())
    }

    /// Whether the segment is still so short that it would be coded in order.
    #[inline(always)]
    fn is_short(&self) -> bool {
        let least = 8 * ONE_BIT * (LEAST_LANE_BYTES * self.keys.keys().len()) as u64;
        let len = self.counted.len;
        len < IN_ORDER.start || len < IN_ORDER.end && self.sum < least
    }

    /// Fills `costs` with about what `values(0)`, `values(1)`... would each add as the next under
    /// `key`. It must follow [`Prices::catch_up`].
    #[inline(always)]
    pub(super) fn price(
        &mut self,
        key: u32,
        values: impl Fn(usize) -> i32,
        costs: &mut [u32],
        state: &State,
        budget: &mut Budget,
    ) -> Result<()> {
        if state.method == Method::Counted {
            let context = &*row::<PoolRow>(&mut self.keys, key, budget)?;
            let class = context.class();
            let others = &*row::<PoolRow>(&mut self.classes, class as u32, budget)?;
            let (is_exact, shares) = (context.is_exact | others.is_exact != 0, &BUILT_IN[class]);
            let price = context.prices(others, is_exact);
            let by_token = |token: u8| {
                let counts =
                    [context, others].map(|row| row.tokens[usize::from(token) % GRADED_TOKENS]);
                price(counts, shares.parts(token).1)
            };
            let exactly = |value| match (tokens::graded(value), byte_of(value)) {
                (token, byte) if byte == LARGE.into() => by_token(token) + raw_cost(token),
                (token, byte) => {
                    let parts =
                        shares.parts(token).1.div_ceil(1 << SPANS[usize::from(token)].width);
                    price([context.bytes[byte], others.bytes[byte]], parts)
                }
            };
            if is_exact {
                put_all(values, exactly, costs)
            } else {
                put_graded(values, by_token, costs)
            }
        } else if let Some(shares) = state.given.get(key as usize) {
            // Only a lane's tree can depart from the caller's histograms.
            let is_short = self.is_short();
            let lane = &*row::<LaneRow>(&mut self.keys, key, budget)?;
            if is_short {
                put_all(values, |value| shares.cost_in_order(value), costs);
            } else {
                let price = lane.prices(shares, GIVEN_PRIOR);
                let with_raw = |(token, width)| price(token) + width * ONE_BIT;
                put_all(values, |value| with_raw(lane.token(shares, value)), costs);
            }
        } else {
            let prior = &state.priors.lanes[key as usize];
            let lane = row::<LaneRow>(&mut self.keys, key, budget)?;
            if lane.prior == 0 {
                let learnt: u32 = prior.counts.iter().map(|&count| u32::from(count)).sum();
                lane.prior = MAX_PRIOR.min(ValueLanes::BUILT_IN_WEIGHT + learnt);
            }
            put_graded(values, lane.prices(&prior.shares, lane.prior.into()), costs);
        }
        Ok(())
    }
}
