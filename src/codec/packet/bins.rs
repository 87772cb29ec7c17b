//! Single bins.

use super::{Decoder, Encoder};
use crate::codec::bins::Route;
use crate::codec::bins::direct::given_probability;
use crate::{ContextModel, Result};

impl Encoder {
    /// Adds one bin under a context.
    #[inline(always)]
    pub fn encode_bin(&mut self, context: u32, bit: bool) {
        if !self.lanes.board.try_put(context, bit) {
            self.encode_bin_in_full(context, bit);
        }
    }

    #[inline(never)]
    fn encode_bin_in_full(&mut self, context: u32, bit: bool) {
        self.unchecked(|this| {
            if this.options.model == ContextModel::Direct {
                this.put_direct(context, bit)?;
            } else {
                let route =
                    this.contexts.route(&mut this.lanes.board, context, &mut this.writer.budget)?;
                this.push(route, bit)?;
            }
            let (is_provisional, budget) = (this.search.has_checkpoints(), &mut this.writer.budget);
            this.training
                .as_mut()
                .map_or(Ok(()), |training| training.teach((context, bit), is_provisional, budget))
        });
    }

    /// Adds one bin that is one with the caller's own probability, from 0 to 65536.
    #[inline]
    pub fn encode_bin_prob(&mut self, probability: u32, bit: bool) {
        self.unchecked(|this| match this.options.model {
            ContextModel::Direct => this.put_direct_with(given_probability(probability)?, bit),
            _ => this.push(Route::by_probability(probability)?, bit),
        });
    }

    #[inline(always)]
    fn push(&mut self, Route { lane, likely, pupil }: Route, bit: bool) -> Result<()> {
        if !self.lanes.board.is_open() {
            self.track(lane, bit ^ likely, pupil)?;
        }
        self.lanes.push(lane, bit ^ likely, &mut self.writer.budget)?;
        pupil.learn(&mut self.lanes.board, bit);
        Ok(())
    }

    /// What `qic/inline_bins.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_board(&mut self) -> *mut u64 {
        self.lanes.board.as_mut_ptr()
    }
}

impl Decoder {
    /// Reads one bin under a context.
    #[inline(always)]
    pub fn decode_bin(&mut self, context: u32) -> bool {
        self.lanes.board.try_get(context).unwrap_or_else(|| self.decode_bin_in_full(context))
    }

    #[inline(never)]
    fn decode_bin_in_full(&mut self, context: u32) -> bool {
        self.bin_or_noise(|this| {
            if this.options.model == ContextModel::Direct {
                return this.get_direct(context);
            }
            let route = this.contexts.route(&mut this.lanes.board, context, &mut this.budget)?;
            this.pop(route)
        })
    }

    /// Reads one bin that was written with this probability.
    #[inline]
    pub fn decode_bin_prob(&mut self, probability: u32) -> bool {
        self.bin_or_noise(|this| match this.options.model {
            ContextModel::Direct => this.get_direct_with(given_probability(probability)?),
            _ => this.pop(Route::by_probability(probability)?),
        })
    }

    #[inline(always)]
    fn pop(&mut self, Route { lane, likely, pupil }: Route) -> Result<bool> {
        let bit = self.lanes.pop(lane, &mut self.scratch.pump, &mut self.budget)? ^ likely;
        pupil.learn(&mut self.lanes.board, bit);
        Ok(bit)
    }

    #[inline(always)]
    fn bin_or_noise(&mut self, decode: impl FnOnce(&mut Self) -> Result<bool>) -> bool {
        self.status().and_then(|()| decode(self)).unwrap_or_else(|error| {
            self.fail(error);
            self.next_noise()
        })
    }

    /// What `qic/inline_bins.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_board(&mut self) -> *mut u64 {
        self.lanes.board.as_mut_ptr()
    }
}
