//! Chooses how to code each segment, and writes it.

use super::Pair;
use super::lanes::{LaneEncoder, Source};
use super::plan::Plan;
use super::segment::{Kind, Pools};
use super::shares::{CLASSES, typical_sixteenths};
use super::state::State;
use crate::memory::Budget;
use crate::pump::Pump;
use crate::stream::Writer;
use crate::{Level, Result};

/// Below this many bytes for each lane in use, the lanes' lengths would take over 2%.
const LEAST_LANE_BYTES: usize = 64;
/// Fewer values than this always go in order, and more than that never.
const IN_ORDER: std::ops::Range<usize> = 512..1 << 16;
/// Among these numbers of values, pooling is tried against the running magnitudes.
const MAYBE_POOLED: std::ops::Range<usize> = 64..1 << 15;

#[derive(Debug)]
pub(super) struct SegmentWriter {
    lanes: LaneEncoder,
    plan: Plan,
    pools: Pools,
    /// A copy of a short segment, to route it.
    routed: Vec<Pair>,
    level: Level,
}

impl SegmentWriter {
    pub(super) fn new(level: Level, budget: &mut Budget) -> Result<Self> {
        let (lanes, plan, routed) = Default::default();
        Ok(Self { lanes, plan, pools: Pools::new(budget)?, routed, level })
    }

    /// Writes `pairs`, which have been routed unless the state may pool. The lanes learn from them.
    pub(super) fn write(
        &mut self,
        pairs: &[Pair],
        is_last: bool,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        if !state.may_pool() {
            return self.write_routed(pairs, is_last, (state, writer, pump));
        }
        if !is_last || pairs.len() >= MAYBE_POOLED.end {
            return self.write_pooled(pairs, (state, writer, pump));
        }
        let (mark, mut pooled_cost) = (writer.mark(), u64::MAX);
        if pairs.len() >= MAYBE_POOLED.start {
            self.write_pooled(pairs, (state, writer, pump))?;
            pooled_cost = writer.cost();
            writer.rollback(&mark);
        }
        let mut routed = std::mem::take(&mut self.routed);
        let written = (writer.budget.copy(&mut routed, pairs))
            .and_then(|()| state.route(&mut routed, &mut writer.budget))
            .and_then(|()| self.write_routed(&routed, true, (state, writer, pump)));
        self.routed = routed;
        state.contexts.forget();
        written?;
        if pooled_cost < writer.cost() {
            writer.rollback(&mark);
            self.write_pooled(pairs, (state, writer, pump))?;
        }
        Ok(())
    }

    fn write_pooled(
        &mut self,
        pairs: &[Pair],
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        let (contexts, budget) = (state.context_count() as usize, &mut writer.budget);
        let lengths = self.plan.make(pairs, contexts, &mut self.pools, budget)?;
        let lane_of = &self.plan.lane_of[..];
        self.lanes.sort(pairs, &lengths, |context| lane_of[context as usize], budget)?;
        Kind::Pooled.write(writer, true);
        self.pools.write(writer);
        self.lanes.write(Source::Pooled(&self.pools), &lengths, (writer, pump, self.level))?;
        self.plan.write_lanes(writer, &mut self.pools);
        writer.status()
    }

    fn write_routed(
        &mut self,
        pairs: &[Pair],
        is_last: bool,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        if is_last && pairs.len() < IN_ORDER.start {
            return write_in_order(pairs, state, writer);
        }
        let lengths = lengths_of(pairs);
        if is_last && IN_ORDER.contains(&pairs.len()) && !self.lanes_pay(pairs, &lengths, state) {
            return write_in_order(pairs, state, writer);
        }
        self.lanes.sort(pairs, &lengths, |lane| lane as u8, &mut writer.budget)?;
        Kind::Routed.write(writer, state.may_pool());
        self.lanes.write(Source::Routed(state), &lengths, (writer, pump, self.level))
    }

    fn lanes_pay(&self, pairs: &[Pair], lengths: &[u32; 256], state: &State) -> bool {
        let bits = if state.given.is_empty() {
            let lanes = lengths.iter().enumerate();
            lanes
                .map(|(lane, &len)| len as usize * typical_sixteenths(lane % CLASSES))
                .sum::<usize>()
                / 16
        } else {
            let costs = pairs.iter().map(|pair| state.given[pair.key as usize].cost(pair.value));
            (costs.sum::<u64>() / crate::log::ONE_BIT) as usize
        };
        let least = match self.level {
            Level::Fast => LEAST_LANE_BYTES / 2,
            Level::Default => LEAST_LANE_BYTES,
            Level::Best => LEAST_LANE_BYTES * 8,
        };
        bits / 8 >= least * lengths.iter().filter(|&&len| len > 0).count()
    }
}

fn lengths_of(pairs: &[Pair]) -> [u32; 256] {
    // Neighbours go to different tables, since a counter takes several cycles to come back from memory.
    let mut tables = [[0; 256]; 4];
    let (runs, rest) = pairs.as_chunks::<4>();
    for run in runs.iter().map(|run| &run[..]).chain([rest]) {
        tables
            .iter_mut()
            .zip(run)
            .for_each(|(table, pair)| table[usize::from(pair.key as u8)] += 1);
    }
    std::array::from_fn(|lane| tables.iter().map(|table| table[lane]).sum())
}

fn write_in_order(pairs: &[Pair], state: &mut State, writer: &mut Writer) -> Result<()> {
    Kind::InOrder.write(writer, false);
    for pair in pairs {
        let lane = pair.key as usize;
        if let Some(shares) = state.given.get(lane) {
            shares.write(writer, pair.value);
        } else {
            let prior = state.priors.pupil(lane, &mut writer.budget)?;
            let token = prior.shares.write(writer, pair.value);
            prior.learn(lane, token);
        }
    }
    writer.status()
}
