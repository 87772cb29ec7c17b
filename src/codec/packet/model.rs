//! Taking a model from a handle, and starting a handle from a model or from another handle.

use super::carry::Carry;
use super::{Decoder, Encoder};
use crate::codec::bins::{Board, Contexts};
use crate::codec::blocks::{BlockModel, BlockReader, BlockState, BlockWriter};
use crate::codec::training::Training;
use crate::codec::values::{Learning, ValueModel, ValueReader, ValueState, ValueWriter};
use crate::memory::Budget;
use crate::{ContextModel, Error, Options, Result, TrainedModel};

/// What learns, on either side.
struct Learners<'a> {
    contexts: &'a mut Contexts,
    board: &'a mut Board,
    values: Option<&'a mut ValueState>,
    blocks: Option<&'a mut BlockState>,
    carry: &'a mut Carry,
    origin: &'a mut u64,
    budget: &'a mut Budget,
}

impl Learners<'_> {
    /// Nothing changes if it fails.
    fn start_from(mut self, model: &TrainedModel) -> Result<()> {
        if let (Some(state), Some(values)) = (&mut self.values, &model.values) {
            state.reserve_for(values, self.budget)?;
        }
        if let (Some(state), Some(blocks)) = (&mut self.blocks, &model.blocks) {
            state.reserve_for(blocks, self.budget)?;
        }
        self.contexts.start_from(self.board, &model.bins, self.budget)?;
        if let Some(state) = self.blocks {
            state.start_from(model.blocks.as_ref());
        }
        if let Some(state) = self.values {
            state.start_from(model.values.as_ref());
        }
        *self.carry = self.carry.then(Carry::Fresh);
        *self.origin = model.fingerprint;
        Ok(())
    }

    fn copy_from(
        mut self,
        bins: (&Contexts, &Board),
        values: Option<Learning>,
        blocks: Option<&BlockState>,
    ) -> Result<()> {
        if let (Some(state), Some(source)) = (&mut self.values, values) {
            state.reserve_for_copy(source, self.budget)?;
        }
        if let (Some(state), Some(source)) = (&mut self.blocks, blocks) {
            state.reserve_for_copy(source, self.budget)?;
        }
        self.contexts.copy_from(self.board, bins, self.budget)?;
        self.blocks.into_iter().for_each(|state| state.copy_from(blocks));
        *self.carry = self.carry.then(Carry::Carried);
        self.values.map_or(Ok(()), |state| state.copy_from(values, self.budget))
    }
}

fn check_fits(model: &TrainedModel, options: &Options) -> Result<()> {
    let serves = match options.model {
        ContextModel::Counted => model.values.is_some() || model.blocks.is_some(),
        ContextModel::Adaptive => !model.bins.is_direct(),
        ContextModel::Direct => true,
    };
    if serves && model.contexts == options.contexts { Ok(()) } else { Err(Error::Argument) }
}

/// Each handle is given by its options and its origin.
fn check_alike(target: (&Options, u64), source: (&Options, u64)) -> Result<()> {
    let traits = |(options, origin): (&Options, u64)| (options.model, options.contexts, origin);
    if traits(target) == traits(source) && target.0.model != ContextModel::Counted {
        Ok(())
    } else {
        Err(Error::Argument)
    }
}

fn snapshot(
    options: &Options,
    (contexts, board): (&Contexts, &Board),
    values: impl FnOnce() -> Result<Option<ValueModel>>,
    blocks: impl FnOnce() -> Result<Option<BlockModel>>,
) -> Result<TrainedModel> {
    if options.model == ContextModel::Counted {
        return Err(Error::Argument);
    }
    Ok(TrainedModel::new(options.contexts, contexts.snapshot(board)?, values()?, blocks()?))
}

impl Encoder {
    /// From now on [`Encoder::trained_model`] sums up all that was coded, across packets and resets.
    /// A second call starts the summary anew. Coding gets a few times slower, but keeps its bytes.
    pub fn train(&mut self) -> Result<()> {
        if self.options.model == ContextModel::Counted {
            return Err(Error::Argument);
        }
        if self.search.has_checkpoints() {
            return Err(Error::State);
        }
        // Bins leave the quick path, and their costs are followed from there on.
        self.estimate()?;
        match &mut self.training {
            Some(training) => training.restart(),
            None => {
                self.training = Some(Training::new(self.options.contexts, &mut self.writer.budget)?)
            }
        }
        self.lanes.board.set_open(false);
        if let Some(blocks) = self.blocks.get_mut() {
            blocks.train(self.options.contexts, &mut self.writer.budget)?;
        }
        self.values.get_mut().map_or(Ok(()), |values| values.train(&mut self.writer.budget))
    }

    /// What the contexts know now, or the summary since [`Encoder::train`]. Without `carry` the
    /// contexts forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        let values = || self.values.get().map_or(Ok(None), ValueWriter::snapshot);
        let blocks = || self.blocks.get().map_or(Ok(None), BlockWriter::snapshot);
        if let Some(training) = &self.training {
            let bins = training.summary(std::iter::empty())?.model()?;
            return Ok(TrainedModel::new(self.options.contexts, bins, values()?, blocks()?));
        }
        snapshot(&self.options, (&self.contexts, &self.lanes.board), values, blocks)
    }

    /// Starts this packet, and each that does not carry state over, from `model`.
    /// The packet must have no bins, values or blocks yet.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        self.check_unused()?;
        check_fits(model, &self.options)?;
        if model.values.is_some() {
            self.value_writer()?;
        }
        if model.blocks.is_some() {
            self.build_block_writer()?;
        }
        self.learners().start_from(model)
    }

    /// Removes any trained model and forgets carried state. As for setting one, the packet must be unused.
    pub fn clear_trained_model(&mut self) -> Result<()> {
        self.check_unused()?;
        let model = TrainedModel::blank(self.options.contexts);
        self.learners().start_from(&model)
    }

    /// Goes on from what `source` has learnt, as if that had been carried here; a reset forgets it.
    /// Both need the same contexts, kind of model and trained model, and this packet must be unused.
    pub fn copy_state(&mut self, source: &Self) -> Result<()> {
        self.check_unused().and(source.carry.check())?;
        check_alike((&self.options, self.origin), (&source.options, source.origin))?;
        if source.values.get().is_some() {
            self.value_writer()?;
        }
        if source.blocks.get().is_some() {
            self.build_block_writer()?;
        }
        self.learners().copy_from(
            (&source.contexts, &source.lanes.board),
            source.values.get().map(ValueWriter::learnt),
            source.blocks.get().map(BlockWriter::state),
        )
    }

    fn check_unused(&self) -> Result<()> {
        let is_unused = !self.has_bins()
            && self.values.get().is_none_or(ValueWriter::is_empty)
            && self.blocks.get().is_none_or(BlockWriter::is_empty);
        if is_unused && !self.sealed { Ok(()) } else { Err(Error::State) }
    }

    fn learners(&mut self) -> Learners<'_> {
        Learners {
            contexts: &mut self.contexts,
            board: &mut self.lanes.board,
            values: self.values.get_mut().map(ValueWriter::restart),
            blocks: self.blocks.get_mut().map(BlockWriter::restart),
            carry: &mut self.carry,
            origin: &mut self.origin,
            budget: &mut self.writer.budget,
        }
    }
}

impl Decoder {
    /// What the contexts know now. Without `carry` they forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        let values = || self.values.get().map_or(Ok(None), ValueReader::snapshot);
        let blocks = || self.blocks.get().map_or(Ok(None), |blocks| blocks.state.snapshot());
        snapshot(&self.options, (&self.contexts, &self.lanes.board), values, blocks)
    }

    /// Starts the next bins, values and blocks, and each packet that does not carry state over, from
    /// `model`. No bin, value or block of an open packet may have been read.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        self.check_unused()?;
        check_fits(model, &self.options)?;
        if model.values.is_some() {
            self.value_reader()?;
        }
        if model.blocks.is_some() {
            self.build_block_reader()?;
        }
        self.learners().start_from(model)
    }

    /// Removes any trained model and forgets carried state. As for setting one, the packet must be unused.
    pub fn clear_trained_model(&mut self) -> Result<()> {
        self.check_unused()?;
        let model = TrainedModel::blank(self.options.contexts);
        self.learners().start_from(&model)
    }

    /// Goes on from what `source` has learnt, as if that had been carried here; a reset forgets it.
    /// Both need the same contexts, kind of model and trained model, and this packet must be unused.
    pub fn copy_state(&mut self, source: &Self) -> Result<()> {
        self.check_unused().and(source.carry.check())?;
        check_alike((&self.options, self.origin), (&source.options, source.origin))?;
        if source.values.get().is_some() {
            self.value_reader()?;
        }
        if source.blocks.get().is_some() {
            self.build_block_reader()?;
        }
        self.learners().copy_from(
            (&source.contexts, &source.lanes.board),
            source.values.get().map(ValueReader::learnt),
            source.blocks.get().map(|blocks| &blocks.state),
        )
    }

    fn check_unused(&self) -> Result<()> {
        let is_unread = self.lanes.is_unread()
            && self.lanes.board.interval().range == 0
            && self.values.get().is_none_or(ValueReader::is_unread)
            && self.blocks.get().is_none_or(BlockReader::is_unread);
        if is_unread || self.status.is_none() { Ok(()) } else { Err(Error::State) }
    }

    fn learners(&mut self) -> Learners<'_> {
        Learners {
            contexts: &mut self.contexts,
            board: &mut self.lanes.board,
            values: self.values.get_mut().map(ValueReader::restart),
            blocks: self.blocks.get_mut().map(|blocks| &mut blocks.state),
            carry: &mut self.carry,
            origin: &mut self.origin,
            budget: &mut self.budget,
        }
    }
}
