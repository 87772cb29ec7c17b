//! Single bins.

use super::{Decoder, Encoder};
use crate::Result;
use crate::codec::bins::BinReader;
use crate::codec::section::Input;

impl Encoder {
    /// Adds one bin under a context.
    #[inline(always)]
    pub fn encode_bin(&mut self, context: u32, bit: bool) {
        if !self.bins.inline_state().try_put(context, bit) {
            self.encode_bin_in_full(context, bit);
        }
    }

    #[inline(never)]
    fn encode_bin_in_full(&mut self, context: u32, bit: bool) {
        self.unchecked(|this| this.bins.put(context, bit, &mut this.writer.budget));
    }

    /// Adds one bin that is one with the caller's own probability, from 0 to 65536.
    #[inline]
    pub fn encode_bin_prob(&mut self, probability: u32, bit: bool) {
        self.unchecked(|this| this.bins.put_with(probability, bit, &mut this.writer.budget));
    }

    /// About what this bin would add to the packet now, in units of [`COST_ONE_BIT`](super::COST_ONE_BIT).
    pub fn bin_cost(&mut self, context: u32, bit: bool) -> Result<u32> {
        self.bins.cost_of(context, bit, &mut self.writer.budget).map(|cost| cost as u32)
    }

    /// What `qic/inline_bins.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_pointer(&mut self) -> *mut u64 {
        self.bins.inline_state().as_mut_ptr()
    }
}

impl Decoder {
    /// Reads one bin under a context.
    #[inline(always)]
    pub fn decode_bin(&mut self, context: u32) -> bool {
        self.bins
            .inline_state()
            .try_get(context)
            .unwrap_or_else(|| self.decode_bin_in_full(context))
    }

    #[inline(never)]
    fn decode_bin_in_full(&mut self, context: u32) -> bool {
        self.bin_or_noise(|bins, input| bins.get(context, input))
    }

    /// Reads one bin that was written with this probability.
    #[inline]
    pub fn decode_bin_prob(&mut self, probability: u32) -> bool {
        self.bin_or_noise(|bins, input| bins.get_with(probability, input))
    }

    #[inline(always)]
    fn bin_or_noise(
        &mut self,
        decode: impl FnOnce(&mut BinReader, &mut Input) -> Result<bool>,
    ) -> bool {
        let status = self.status();
        let (pump, budget) = (&mut self.scratch.pump, &mut self.budget);
        let mut input = Input { reader: &mut self.bin_section, pump, budget };
        status.and_then(|()| decode(&mut self.bins, &mut input)).unwrap_or_else(|error| {
            self.fail(error);
            self.next_noise()
        })
    }

    /// What `qic/inline_bins.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_pointer(&mut self) -> *mut u64 {
        self.bins.inline_state().as_mut_ptr()
    }
}
