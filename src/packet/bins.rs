//! Single bins, and the state of their model.

use super::{Decoder, Encoder};
use crate::bins::{InlinePath, Route, TrainedModel, Unlearn};
use crate::{Error, Result};

impl Encoder {
    /// Adds one bin under a context.
    #[inline(always)]
    pub fn encode_bin(&mut self, context: u32, bit: bool) {
        if self.contexts.quick
            && let Some(route) = self.contexts.quick_route(context)
            && self.lanes.try_push(route.lane, bit ^ route.likely)
        {
            self.contexts.learn(context, bit);
        } else {
            self.encode_bin_in_full(context, bit);
        }
    }

    #[inline(never)]
    fn encode_bin_in_full(&mut self, context: u32, bit: bool) {
        self.unchecked(|this| {
            let route = this.contexts.route(context, &mut this.writer.budget)?;
            this.push(route, bit, |this| this.contexts.before_learning(context))?;
            this.contexts.learn(context, bit);
            Ok(())
        });
    }

    /// Adds one bin that is one with the caller's own probability, from 0 to 65536.
    #[inline]
    pub fn encode_bin_prob(&mut self, probability: u32, bit: bool) {
        self.unchecked(|this| {
            this.push(this.contexts.route_by_probability(probability)?, bit, |_| Unlearn::NOTHING)
        });
    }

    #[inline(always)]
    fn push(
        &mut self,
        route: Route,
        bit: bool,
        unlearn: impl FnOnce(&Self) -> Unlearn,
    ) -> Result<()> {
        if !self.contexts.quick {
            self.track(route.lane, bit ^ route.likely, unlearn(self))?;
        }
        self.lanes.push(route.lane, bit ^ route.likely, &mut self.writer.budget)
    }

    /// What the adaptive model knows now. Without `carry` it forgets at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        self.contexts.snapshot()
    }

    /// Starts this packet, and each that does not carry state over, from `model`.
    /// The packet must have no bins yet.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        if self.sealed || !self.lanes.is_empty() {
            return Err(Error::State);
        }
        self.contexts.start_from(model, &mut self.writer.budget)
    }

    #[doc(hidden)]
    pub fn inline_path(&mut self) -> InlinePath {
        self.contexts.inline_path(self.lanes.words())
    }
}

impl Decoder {
    /// Reads one bin under a context.
    #[inline(always)]
    pub fn decode_bin(&mut self, context: u32) -> bool {
        if self.contexts.quick
            && let Some(route) = self.contexts.quick_route(context)
            && let Some(bit) = self.lanes.try_pop(route.lane)
        {
            self.contexts.learn(context, bit ^ route.likely);
            bit ^ route.likely
        } else {
            self.decode_bin_in_full(context)
        }
    }

    #[inline(never)]
    fn decode_bin_in_full(&mut self, context: u32) -> bool {
        self.bin_or_noise(|this| {
            let route = this.contexts.route(context, &mut this.budget)?;
            this.pop(route).inspect(|&bit| this.contexts.learn(context, bit))
        })
    }

    /// Reads one bin that was written with this probability.
    #[inline]
    pub fn decode_bin_prob(&mut self, probability: u32) -> bool {
        self.bin_or_noise(|this| this.pop(this.contexts.route_by_probability(probability)?))
    }

    #[inline(always)]
    fn pop(&mut self, route: Route) -> Result<bool> {
        Ok(self.lanes.pop(route.lane, &mut self.scratch.pump, &mut self.budget)? ^ route.likely)
    }

    #[inline(always)]
    fn bin_or_noise(&mut self, decode: impl FnOnce(&mut Self) -> Result<bool>) -> bool {
        self.status().and_then(|()| decode(self)).unwrap_or_else(|error| {
            self.fail(error);
            self.next_noise()
        })
    }

    /// What the adaptive model knows now. Without `carry` it forgets at the end of each packet.
    pub fn trained_model(&self) -> Result<TrainedModel> {
        self.contexts.snapshot()
    }

    /// Starts the next bins, and each packet that does not carry state over, from `model`.
    /// No bin of an open packet may have been read.
    pub fn set_trained_model(&mut self, model: &TrainedModel) -> Result<()> {
        if self.status.is_some() && !self.lanes.is_unread() {
            return Err(Error::State);
        }
        self.contexts.start_from(model, &mut self.budget)
    }

    #[doc(hidden)]
    pub fn inline_path(&mut self) -> InlinePath {
        self.contexts.inline_path(self.lanes.words())
    }
}
