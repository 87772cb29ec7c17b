//! Taking a model from a handle, and starting a handle from one.

use super::carry::Carry;
use super::{Decoder, Encoder};
use crate::bins::{Board, Contexts};
use crate::memory::Budget;
use crate::values::{ValueModel, ValueReader, ValueState, ValueWriter};
use crate::{ContextModel, Error, Options, Result, TrainedModel};

/// What learns, on either side.
struct Learners<'a> {
    contexts: &'a mut Contexts,
    board: &'a mut Board,
    values: Option<&'a mut ValueState>,
    carry: &'a mut Carry,
    budget: &'a mut Budget,
}

impl Learners<'_> {
    /// Nothing changes if it fails.
    fn start_from(mut self, model: &TrainedModel) -> Result<()> {
        if let (Some(state), Some(values)) = (&mut self.values, &model.values) {
            state.reserve_for(values, self.budget)?;
        }
        let has_estimators = self.board.adaptive_contexts() > 0;
        let bins = if has_estimators { &model.bins[..] } else { &[] };
        self.contexts.start_from(self.board, bins, self.budget)?;
        if let Some(state) = self.values {
            state.start_from(model.values.as_ref());
        }
        *self.carry = self.carry.then(Carry::Fresh);
        Ok(())
    }
}

fn check_fits(model: &TrainedModel, options: &Options) -> Result<()> {
    let serves = options.model != ContextModel::Counted || model.values.is_some();
    if serves && model.contexts == options.contexts { Ok(()) } else { Err(Error::Argument) }
}

fn snapshot(
    options: &Options,
    (contexts, board): (&Contexts, &Board),
    values: impl FnOnce() -> Result<Option<ValueModel>>,
) -> Result<TrainedModel> {
    if options.model == ContextModel::Counted {
        return Err(Error::Argument);
    }
    Ok(TrainedModel {
        contexts: options.contexts,
        bins: contexts.snapshot(board)?,
        values: values()?,
    })
}

impl Encoder {
    /// What the contexts know now. Without `carry` they forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        let values = || self.values.get().map_or(Ok(None), ValueWriter::snapshot);
        snapshot(&self.options, (&self.contexts, &self.lanes.board), values)
    }

    /// Starts this packet, and each that does not carry state over, from `model`.
    /// The packet must have no bins or values yet.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        self.check_unused()?;
        check_fits(model, &self.options)?;
        if model.values.is_some() {
            self.value_writer()?;
        }
        self.learners().start_from(model)
    }

    fn check_unused(&self) -> Result<()> {
        let is_unused =
            self.lanes.is_empty() && self.values.get().is_none_or(ValueWriter::is_empty);
        if is_unused && !self.sealed { Ok(()) } else { Err(Error::State) }
    }

    fn learners(&mut self) -> Learners<'_> {
        Learners {
            contexts: &mut self.contexts,
            board: &mut self.lanes.board,
            values: self.values.get_mut().map(ValueWriter::restart),
            carry: &mut self.carry,
            budget: &mut self.writer.budget,
        }
    }
}

impl Decoder {
    /// What the contexts know now. Without `carry` they forget at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        let values = || self.values.get().map_or(Ok(None), ValueReader::snapshot);
        snapshot(&self.options, (&self.contexts, &self.lanes.board), values)
    }

    /// Starts the next bins and values, and each packet that does not carry state over, from
    /// `model`. No bin or value of an open packet may have been read.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        self.check_unused()?;
        check_fits(model, &self.options)?;
        if model.values.is_some() {
            self.value_reader()?;
        }
        self.learners().start_from(model)
    }

    fn check_unused(&self) -> Result<()> {
        let is_unread =
            self.lanes.is_unread() && self.values.get().is_none_or(ValueReader::is_unread);
        if is_unread || self.status.is_none() { Ok(()) } else { Err(Error::State) }
    }

    fn learners(&mut self) -> Learners<'_> {
        Learners {
            contexts: &mut self.contexts,
            board: &mut self.lanes.board,
            values: self.values.get_mut().map(ValueReader::restart),
            carry: &mut self.carry,
            budget: &mut self.budget,
        }
    }
}
