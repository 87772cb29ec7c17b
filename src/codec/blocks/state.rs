//! What an encoder and a decoder both know about blocks, and keep from packet to packet.

use super::contexts::Contexts;
use super::gains::{self, Gains};
use super::in_order::InOrder;
use super::lane_set::{LANES, Prior, Priors};
use super::model::BlockModel;
use crate::memory::{Budget, Buffer};
use crate::{Options, Result};

#[derive(Debug)]
pub(crate) struct State {
    pub(super) contexts: Contexts,
    pub(super) priors: Priors,
    pub(super) gains: Gains,
    /// As the packet found them. The two sides learn at different moments, so only these are common.
    earlier_gains: Gains,
    /// Where a trained model starts the gains and the lanes.
    first_gains: Gains,
    trained: Buffer<(u8, Prior)>,
    /// Whether the priors differ from their start by more than their backup.
    has_carried: bool,
    pub(super) carries: bool,
}

impl State {
    pub(super) fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        Ok(Self {
            contexts: Contexts::new(options.contexts, budget)?,
            priors: Priors::new(budget)?,
            gains: Gains::new(&gains::FIRST, budget)?,
            earlier_gains: Gains::new(&gains::FIRST, budget)?,
            first_gains: Gains::new(&gains::FIRST, budget)?,
            trained: Buffer::new(),
            has_carried: false,
            carries: options.carry,
        })
    }

    /// Learns what is left of the segment that has ended. Within a packet the lanes need a backup.
    pub(super) fn learn(
        &mut self,
        in_order: &mut InOrder,
        backup: Option<&mut Budget>,
    ) -> Result<()> {
        let coded = in_order.finish(&mut self.gains);
        if let Some(budget) = backup {
            let used = coded.iter().fold(0u64, |used, &[lane, _]| used | 1 << lane);
            for lane in (0..LANES).filter(|lane| used >> lane & 1 == 1) {
                self.priors.for_update(lane, budget)?;
            }
        }
        let lanes = &mut self.priors.lanes[..];
        coded.iter().for_each(|&[lane, token]| lanes[usize::from(lane)].add(token));
        lanes.iter_mut().enumerate().for_each(|(lane, prior)| prior.renew_if_due(lane));
        Ok(())
    }

    /// Keeps what the packet taught, with its last segment, or starts over.
    pub(super) fn end_packet(&mut self, in_order: &mut InOrder, carry: bool) {
        if carry && self.learn(in_order, None).is_ok() {
            return self.keep();
        }
        in_order.clear();
        self.forget();
    }

    fn keep(&mut self) {
        self.priors.keep();
        self.earlier_gains.set(&self.gains.0);
        self.has_carried = true;
    }

    /// Starts over.
    fn forget(&mut self) {
        self.contexts.forget();
        self.priors.restore();
        self.gains.set(&self.first_gains.0);
        self.earlier_gains.set(&self.first_gains.0);
        if std::mem::take(&mut self.has_carried) {
            (0..LANES).for_each(|lane| self.priors.lanes[lane] = Prior::fresh(lane));
            self.trained
                .iter()
                .for_each(|&(lane, prior)| self.priors.lanes[usize::from(lane)] = prior);
        }
    }

    /// Makes room for [`State::start_from`].
    pub(crate) fn reserve_for(&mut self, model: &BlockModel, budget: &mut Budget) -> Result<()> {
        budget.reserve(&mut self.contexts.trained, model.rows.len())?;
        budget.reserve(&mut self.trained, model.lanes.len())
    }

    /// Starts over from a model that has as many contexts, or from none.
    pub(crate) fn start_from(&mut self, model: Option<&BlockModel>) {
        self.contexts.trained.clear();
        self.trained.clear();
        self.first_gains.set(model.map_or(&gains::FIRST, |model| &model.gains.0));
        if let Some(model) = model {
            self.contexts.trained.extend_from_slice(&model.rows);
            self.trained.extend_from_slice(&model.lanes);
        }
        self.has_carried = true;
        self.forget();
    }

    /// Makes room for [`State::copy_from`].
    pub(crate) fn reserve_for_copy(&mut self, source: &Self, budget: &mut Budget) -> Result<()> {
        self.contexts.reserve_for_copy(&source.contexts, budget)
    }

    /// Takes over what [`State::snapshot`] would give, or starts over if the source has no blocks.
    pub(crate) fn copy_from(&mut self, source: Option<&Self>) {
        let Some(source) = source else { return self.forget() };
        self.contexts.copy_from(&source.contexts);
        (0..LANES).for_each(|lane| self.priors.lanes[lane] = *source.priors.earlier(lane));
        self.gains.set(&source.earlier_gains.0);
        self.keep();
    }

    /// The contexts as they are, and the gains and lanes as the packet found them.
    /// None if that is where a new handle starts.
    pub(crate) fn snapshot(&self) -> Result<Option<BlockModel>> {
        let lanes = (0..LANES).map(|lane| (lane as u8, *self.priors.earlier(lane)));
        let lanes = Budget::new(None)
            .collect(lanes.filter(|(lane, prior)| *prior != Prior::fresh((*lane).into())))?;
        let model = BlockModel {
            rows: self.contexts.snapshot()?,
            gains: Gains::new(&self.earlier_gains.0, &mut Budget::new(None))?,
            lanes,
        };
        Ok((!model.rows.is_empty()).then_some(model))
    }
}
