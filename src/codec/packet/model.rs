//! Taking a model from a handle, and starting a handle from a model or from another handle.

use super::carry::Carry;
use super::encoder::each_section;
use super::{Decoder, Encoder};
use crate::codec::bins::{Contexts, InlineState};
use crate::codec::blocks::{BlockReader, BlockState, BlockWriter};
use crate::codec::section::{SectionReader, SectionWriter};
use crate::codec::values::{Learning, ValueReader, ValueState, ValueWriter};
use crate::memory::Budget;
use crate::{ContextModel, Error, Options, Result, TrainedModel};

/// What a handle has learnt.
struct State<'a> {
    options: &'a Options,
    bins: (&'a Contexts, &'a InlineState),
    values: Option<Learning<'a>>,
    blocks: Option<&'a BlockState>,
    carry: Carry,
    origin: u64,
}

/// The same, to be replaced.
struct StateMut<'a> {
    bins: (&'a mut Contexts, &'a mut InlineState),
    values: Option<&'a mut ValueState>,
    blocks: Option<&'a mut BlockState>,
    carry: &'a mut Carry,
    origin: &'a mut u64,
    budget: &'a mut Budget,
}

/// An encoder or a decoder.
trait Handle {
    fn state(&self) -> State<'_>;

    /// It has values and blocks at least if they are asked for.
    fn state_mut(&mut self, with_values: bool, with_blocks: bool) -> Result<StateMut<'_>>;

    /// Whether no bin, value or block of the packet has been coded.
    fn is_unused(&self) -> bool;
}

/// Nothing changes if it fails.
fn start_from(handle: &mut impl Handle, model: &TrainedModel, must_serve: bool) -> Result<()> {
    if !handle.is_unused() {
        return Err(Error::State);
    }
    if must_serve && !serves(model, handle.state().options) {
        return Err(Error::Argument);
    }
    let StateMut { bins: (contexts, inline), mut values, mut blocks, carry, origin, budget } =
        handle.state_mut(model.values.is_some(), model.blocks.is_some())?;
    if let (Some(state), Some(model)) = (&mut values, &model.values) {
        state.reserve_for(model, budget)?;
    }
    if let (Some(state), Some(model)) = (&mut blocks, &model.blocks) {
        state.reserve_for(model, budget)?;
    }
    contexts.start_from(inline, &model.bins, budget)?;
    blocks.into_iter().for_each(|state| state.start_from(model.blocks.as_ref()));
    values.into_iter().for_each(|state| state.start_from(model.values.as_ref()));
    (*carry, *origin) = (carry.then(Carry::Fresh), model.fingerprint);
    Ok(())
}

fn serves(model: &TrainedModel, options: &Options) -> bool {
    model.contexts == options.contexts
        && match options.model {
            ContextModel::Counted => model.values.is_some() || model.blocks.is_some(),
            ContextModel::Adaptive => !model.bins.is_direct(),
            ContextModel::Direct => true,
        }
}

fn copy_from(handle: &mut impl Handle, source: State) -> Result<()> {
    if !handle.is_unused() {
        return Err(Error::State);
    }
    source.carry.check()?;
    let traits = |state: &State| (state.options.model, state.options.contexts, state.origin);
    if traits(&handle.state()) != traits(&source) {
        return Err(Error::Argument);
    }
    check_learns(source.options)?;
    let StateMut { bins: (contexts, inline), mut values, mut blocks, carry, budget, .. } =
        handle.state_mut(source.values.is_some(), source.blocks.is_some())?;
    if let (Some(state), Some(source)) = (&mut values, source.values) {
        state.reserve_for_copy(source, budget)?;
    }
    if let (Some(state), Some(source)) = (&mut blocks, source.blocks) {
        state.reserve_for_copy(source, budget)?;
    }
    contexts.copy_from(inline, source.bins, budget)?;
    blocks.into_iter().for_each(|state| state.copy_from(source.blocks));
    *carry = carry.then(Carry::Carried);
    values.map_or(Ok(()), |state| state.copy_from(source.values, budget))
}

/// The counted model keeps nothing that could be taken from it.
fn check_learns(options: &Options) -> Result<()> {
    if options.model == ContextModel::Counted { Err(Error::Argument) } else { Ok(()) }
}

impl Encoder {
    /// From now on [`Encoder::trained_model`] sums up all that was coded, across packets and resets.
    /// A second call starts the summary anew. Coding gets a few times slower, but keeps its bytes.
    pub fn train(&mut self) -> Result<()> {
        check_learns(&self.options)?;
        if !self.checkpoints.is_empty() {
            return Err(Error::State);
        }
        // Bins leave the quick path, and their costs are followed from there on.
        self.estimate()?;
        let (contexts, budget) = (self.options.contexts, &mut self.writer.budget);
        each_section!(&mut self, |section| section.train(contexts, budget)?);
        Ok(())
    }

    /// What the contexts know now, or the summary since [`Encoder::train`]. Without `carry` the
    /// contexts forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        check_learns(&self.options)?;
        let values = self.values.get().map_or(Ok(None), ValueWriter::snapshot)?;
        let blocks = self.blocks.get().map_or(Ok(None), BlockWriter::snapshot)?;
        Ok(TrainedModel::new(self.options.contexts, self.bins.snapshot()?, values, blocks))
    }

    /// Starts this packet, and each that does not carry state over, from `model`.
    /// The packet must have no bins, values or blocks yet.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        start_from(self, model, true)
    }

    /// Removes any trained model and forgets carried state. As for setting one, the packet must be unused.
    pub fn clear_trained_model(&mut self) -> Result<()> {
        start_from(self, &TrainedModel::blank(self.options.contexts), false)
    }

    /// Goes on from what `source` has learnt, as if that had been carried here; a reset forgets it.
    /// Both need the same contexts, kind of model and trained model, and this packet must be unused.
    pub fn copy_state(&mut self, source: &Self) -> Result<()> {
        copy_from(self, source.state())
    }
}

impl Decoder {
    /// What the contexts know now. Without `carry` they forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        check_learns(&self.options)?;
        let values = self.values.get().map_or(Ok(None), ValueReader::snapshot)?;
        let blocks = self.blocks.get().map_or(Ok(None), BlockReader::snapshot)?;
        Ok(TrainedModel::new(self.options.contexts, self.bins.snapshot()?, values, blocks))
    }

    /// Starts the next bins, values and blocks, and each packet that does not carry state over, from
    /// `model`. No bin, value or block of an open packet may have been read.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        start_from(self, model, true)
    }

    /// As [`Encoder::clear_trained_model`].
    pub fn clear_trained_model(&mut self) -> Result<()> {
        start_from(self, &TrainedModel::blank(self.options.contexts), false)
    }

    /// As [`Encoder::copy_state`].
    pub fn copy_state(&mut self, source: &Self) -> Result<()> {
        copy_from(self, source.state())
    }
}

impl Handle for Encoder {
    fn state(&self) -> State<'_> {
        State {
            options: &self.options,
            bins: self.bins.learnt(),
            values: self.values.get().map(ValueWriter::learnt),
            blocks: self.blocks.get().map(BlockWriter::learnt),
            carry: self.carry,
            origin: self.origin,
        }
    }

    fn state_mut(&mut self, with_values: bool, with_blocks: bool) -> Result<StateMut<'_>> {
        if with_values {
            self.value_writer()?;
        }
        if with_blocks {
            self.build_block_writer()?;
        }
        Ok(StateMut {
            bins: self.bins.restart(),
            values: self.values.get_mut().map(ValueWriter::restart),
            blocks: self.blocks.get_mut().map(BlockWriter::restart),
            carry: &mut self.carry,
            origin: &mut self.origin,
            budget: &mut self.writer.budget,
        })
    }

    fn is_unused(&self) -> bool {
        !self.sealed && each_section!(&self, |section| section.is_empty()) == [true; 3]
    }
}

impl Handle for Decoder {
    fn state(&self) -> State<'_> {
        State {
            options: &self.options,
            bins: self.bins.learnt(),
            values: self.values.get().map(ValueReader::learnt),
            blocks: self.blocks.get().map(BlockReader::learnt),
            carry: self.carry,
            origin: self.origin,
        }
    }

    fn state_mut(&mut self, with_values: bool, with_blocks: bool) -> Result<StateMut<'_>> {
        if with_values {
            self.value_reader()?;
        }
        if with_blocks {
            self.build_block_reader()?;
        }
        Ok(StateMut {
            bins: self.bins.restart(),
            values: self.values.get_mut().map(ValueReader::restart),
            blocks: self.blocks.get_mut().map(BlockReader::restart),
            carry: &mut self.carry,
            origin: &mut self.origin,
            budget: &mut self.budget,
        })
    }

    fn is_unused(&self) -> bool {
        self.bins.is_unread() && self.values.is_unread() && self.blocks.is_unread()
    }
}
