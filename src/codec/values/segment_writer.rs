//! Chooses how to code each segment, and writes it.

use super::classes::{CLASSES, Priors, typical_sixteenths};
use super::lanes::{LaneEncoder, Source, lengths_of};
use super::log::{LARGE, Log, Place, Run};
use super::plan::{Plan, may_beat};
use super::segment::{Kind, Pools};
use super::state::{Method, State};
use super::tokens::{self, SPANS, unfold};
use crate::codec::lanes::{GRADED_TOKENS, TOTAL};
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::engine::stream::{Burst, Writer};
use crate::memory::Budget;
use crate::{Level, Result};

/// Below this many bytes for each lane in use, the lanes' lengths would take over 2%.
pub(super) const LEAST_LANE_BYTES: usize = 64;
/// Fewer values than this always go in order, and more than that never.
pub(super) const IN_ORDER: std::ops::Range<usize> = 512..1 << 16;
/// Among these numbers of values, pooling is tried against the running magnitudes.
const MAYBE_POOLED: std::ops::Range<usize> = 64..1 << 15;

#[derive(Debug)]
pub(super) struct SegmentWriter {
    lanes: LaneEncoder,
    plan: Plan,
    pools: Pools,
    /// A copy of a short segment, to route it.
    routed: Log,
    level: Level,
}

impl SegmentWriter {
    pub(super) fn new(level: Level, budget: &mut Budget) -> Result<Self> {
        let (lanes, plan, routed) = Default::default();
        Ok(Self { lanes, plan, pools: Pools::new(budget)?, routed, level })
    }

    /// Writes `run`, which has been routed unless the state may pool. The lanes learn from it.
    pub(super) fn write(
        &mut self,
        run: Run,
        is_last: bool,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        if state.method != Method::Counted {
            return self.write_routed(run, is_last, (state, writer, pump));
        }
        if is_last && run.len() < IN_ORDER.start {
            let (mark, before) = (writer.mark(), writer.cost());
            self.write_unpooled(run, (state, writer, pump))?;
            if run.len() < MAYBE_POOLED.start || !may_beat(run, writer.cost() - before) {
                return Ok(());
            }
            writer.rollback(&mark);
            state.priors.restore();
        }
        let contexts = state.context_count() as usize;
        let may_pay = run.len() >= MAYBE_POOLED.start
            && self.plan.survey(run, contexts, &mut writer.budget)?;
        if !is_last || may_pay && run.len() >= MAYBE_POOLED.end {
            return self.write_pooled(run, (state, writer, pump));
        }
        let (mark, mut pooled_cost) = (writer.mark(), u64::MAX);
        if may_pay {
            self.write_pooled(run, (state, writer, pump))?;
            pooled_cost = writer.cost();
            writer.rollback(&mark);
        }
        self.write_unpooled(run, (state, writer, pump))?;
        if pooled_cost < writer.cost() {
            writer.rollback(&mark);
            self.write_pooled(run, (state, writer, pump))?;
        }
        Ok(())
    }

    /// Writes the last segment of the counted model under the running magnitudes.
    fn write_unpooled(
        &mut self,
        run: Run,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        let mut routed = std::mem::take(&mut self.routed);
        let written = route(run, state, &mut routed, &mut writer.budget)
            .and_then(|()| self.write_routed(routed.all(), true, (state, writer, pump)));
        self.routed = routed;
        state.contexts.forget();
        written
    }

    fn write_pooled(
        &mut self,
        run: Run,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        let (contexts, budget) = (state.context_count() as usize, &mut writer.budget);
        let lengths = self.plan.make(contexts, &mut self.pools, budget)?;
        let lane_of = &self.plan.lane_of[..];
        match lane_of.first_chunk::<256>().filter(|_| self.plan.has_few_contexts()) {
            Some(few) => self.lanes.sort(
                run,
                &[lengths],
                |context| few[usize::from(context as u8)],
                budget,
            )?,
            None => {
                self.lanes.sort(run, &[lengths], |context| lane_of[context as usize], budget)?
            }
        }
        Kind::Pooled.write(writer, true);
        self.pools.write(writer);
        self.lanes.write(Source::Pooled(&self.pools), &lengths, (writer, pump, self.level))?;
        self.plan.write_lanes(writer, &mut self.pools);
        writer.status()
    }

    fn write_routed(
        &mut self,
        run: Run,
        is_last: bool,
        (state, writer, pump): (&mut State, &mut Writer, &mut Pump),
    ) -> Result<()> {
        if is_last && run.len() < IN_ORDER.start {
            return write_in_order(run, state, writer);
        }
        let parts = lengths_of::<4>(run);
        let lengths = std::array::from_fn(|lane| parts.iter().map(|part| part[lane]).sum());
        if is_last && IN_ORDER.contains(&run.len()) && !self.lanes_pay(run, &lengths, state) {
            return write_in_order(run, state, writer);
        }
        self.lanes.sort(run, &parts, |lane| lane as u8, &mut writer.budget)?;
        Kind::Routed.write(writer, state.method == Method::Counted);
        self.lanes.write(Source::Routed(state), &lengths, (writer, pump, self.level))
    }

    fn lanes_pay(&self, run: Run, lengths: &[u32; 256], state: &State) -> bool {
        let bits = if !state.method.is_given() {
            let lanes = lengths.iter().enumerate();
            lanes
                .map(|(lane, &len)| len as usize * typical_sixteenths(lane % CLASSES))
                .sum::<usize>()
                / 16
        } else {
            let costs = run.pairs().map(|pair| state.given[pair.key as usize].cost(pair.value));
            (costs.sum::<u64>() / crate::log::ONE_BIT) as usize
        };
        let used = (0..lengths.len()).filter(|&lane| lengths[lane] > 0);
        let is_fresh = |lane: usize| state.priors.lanes[lane].counts == [0; GRADED_TOKENS];
        let least = match self.level {
            Level::Fast => LEAST_LANE_BYTES / 2,
            // Lanes that have learnt nothing surprise at most nodes, which is slow.
            Level::Default if state.method == Method::Adaptive && used.clone().all(is_fresh) => {
                2 * LEAST_LANE_BYTES
            }
            Level::Default => LEAST_LANE_BYTES,
            Level::Best => LEAST_LANE_BYTES * 8,
        };
        bits / 8 >= least * used.count()
    }
}

/// Fills `routed` from a run that is logged by context.
fn route(run: Run, state: &mut State, routed: &mut Log, budget: &mut Budget) -> Result<()> {
    routed.truncate(Place::default());
    let (mut contexts, mut values, mut large) = ([0; 256], [0; 256], run.large.iter());
    for entries in run.entries.chunks(256) {
        let len = entries.len();
        for ((context, value), &entry) in contexts.iter_mut().zip(&mut values).zip(entries) {
            (*context, *value) = (entry >> 8, unfold(entry & 255));
        }
        if large.len() > 0 {
            let places = values.iter_mut().zip(entries).filter(|(_, entry)| **entry as u8 == LARGE);
            places.zip(&mut large).for_each(|((value, _), pair)| *value = pair.value);
        }
        state.route((&contexts[..len], &values[..len]), routed, budget)?;
    }
    Ok(())
}

fn write_in_order(run: Run, state: &mut State, writer: &mut Writer) -> Result<()> {
    Kind::InOrder.write(writer, false);
    if state.method.is_given() {
        run.pairs().for_each(|pair| state.given[pair.key as usize].write(writer, pair.value));
        return writer.status();
    }
    // A part takes two digits at most, and a small value four raw bits.
    let most = (2 * run.len(), 4 * run.len() + 30 * run.large.len());
    vectorised(
        #[inline(always)]
        || {
            writer.burst(
                most,
                #[inline(always)]
                |burst, budget| {
                    if run.large.is_empty() {
                        return write_small(run.entries, &mut state.priors, burst, budget);
                    }
                    for pair in run.pairs() {
                        let prior = state.priors.for_update(pair.key as usize, budget)?;
                        let token = prior.shares.write_graded(burst, pair.value);
                        prior.learn(pair.key as usize, token);
                    }
                    Ok(())
                },
            )
        },
    )
}

/// Writes values that fold into a byte in order. It takes three loops, since one runs out of registers.
#[inline(always)]
fn write_small(
    entries: &[u32],
    priors: &mut Priors,
    burst: &mut Burst,
    budget: &mut Budget,
) -> Result<()> {
    /// By folded value: its token, its raw bits and their number.
    static CODES: [[u8; 4]; 256] = {
        let (mut codes, mut byte) = ([[0; 4]; 256], 0);
        while byte < 256 {
            let token = tokens::graded(unfold(byte as u32));
            let span = SPANS[token as usize];
            codes[byte] = [token, ((byte as u32 ^ span.folded) >> 1) as u8, span.width as u8, 0];
            byte += 1;
        }
        codes
    };
    let mut parts = [(0, 0); 128];
    for entries in entries.chunks(parts.len()) {
        for (part, &entry) in parts.iter_mut().zip(entries) {
            let (lane, token) =
                (usize::from((entry >> 8) as u8), CODES[usize::from(entry as u8)][0]);
            let prior = priors.for_update(lane, budget)?;
            *part = prior.shares.parts(token);
            prior.learn(lane, token);
        }
        for &(start, size) in &parts[..entries.len()] {
            burst.put_part(start, size, TOTAL);
        }
        for entries in entries.chunks(8) {
            let (mut bits, mut count) = (0, 0);
            for &entry in entries {
                let [_, raw, width, _] = CODES[usize::from(entry as u8)];
                (bits, count) = (bits | u64::from(raw) << count, count + u32::from(width));
            }
            burst.put_bits(bits, count);
        }
    }
    Ok(())
}
