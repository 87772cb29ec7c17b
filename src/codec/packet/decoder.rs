//! The life of a packet in the decoder.

use super::carry::Carry;
use super::{Scratch, layout};
use crate::codec::bins::BinReader;
use crate::codec::blocks::BlockReader;
use crate::codec::section::SectionReader;
use crate::codec::values::{VALUES_MARGIN, ValueReader};
use crate::engine::stream::{Reader, Section};
use crate::memory::{Boxed, Budget};
use crate::{Error, Options, Result, TrainedModel};

/// Reads packets, one after another.
///
/// The first error in a packet sticks and comes out of [`Decoder::finish`]. Until then the
/// calls for single bins and values return values that are in range but mean nothing.
#[derive(Debug)]
pub struct Decoder {
    pub(super) options: Options,
    pub(super) items: Reader,
    pub(super) scratch: Scratch,
    pub(super) budget: Budget,
    pub(super) bin_section: Reader,
    pub(super) bins: BinReader,
    pub(super) value_section: Reader,
    /// None until values are first needed, so that others do not pay for them.
    pub(super) values: Boxed<ValueReader>,
    pub(super) block_section: Reader,
    /// Whether that and `items` have changed places.
    pub(super) are_blocks_items: bool,
    /// None until blocks are first needed.
    pub(super) blocks: Boxed<BlockReader>,
    pub(super) carry: Carry,
    /// The fingerprint of the model that packets start from.
    pub(super) origin: u64,
    /// None while no packet is open.
    pub(super) status: Option<Result<()>>,
    noise: u32,
}

impl Decoder {
    /// A decoder with no packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let mut budget = Budget::on(options.heap, options.max_memory);
        let bins = BinReader::new(options, &mut budget)?;
        let carry = Carry::new(options)?;
        let (items, scratch, bin_section, value_section, values, block_section, blocks) =
            Default::default();
        Ok(Self {
            options: *options,
            items,
            scratch,
            budget,
            bin_section,
            bins,
            value_section,
            values,
            block_section,
            are_blocks_items: false,
            blocks,
            carry,
            origin: TrainedModel::blank(options.contexts).fingerprint,
            status: None,
            noise: 0,
        })
    }

    /// Opens a copy of `packet`. A packet that is still open is finished first, and its status dropped.
    /// With `carry`, after a packet that failed this is [`Error::State`] until [`Decoder::reset`].
    pub fn start(&mut self, packet: &[u8]) -> Result<()> {
        self.close();
        let status = self.carry.check().and(layout::sections(packet)).and_then(
            |[items, bins, values, blocks]| {
                let margin = if values.is_empty() { 0 } else { VALUES_MARGIN };
                self.value_section.start_with_margin(
                    values,
                    Section::Values,
                    margin,
                    &mut self.budget,
                )?;
                let margin = if blocks.is_empty() { 0 } else { 8 };
                self.block_section.start_with_margin(
                    blocks,
                    Section::Items,
                    margin,
                    &mut self.budget,
                )?;
                self.items.start(items, Section::Items, &mut self.budget)?;
                self.bin_section.start(bins, Section::Bins, &mut self.budget)
            },
        );
        (self.status, self.noise) = (Some(status), 0);
        self.bins.inline_state().set_open(status.is_ok());
        status
    }

    /// The first error so far, for leaving a loop early; [`Error::State`] with no packet open.
    #[inline]
    pub fn status(&self) -> Result<()> {
        self.status.unwrap_or(Err(Error::State))
    }

    /// Runs the decoder of one item. Any error spoils the packet.
    #[inline]
    pub(super) fn item(
        &mut self,
        decode: impl FnOnce(&mut Reader, &mut Scratch, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        self.status()?;
        let decoded = decode(&mut self.items, &mut self.scratch, &mut self.budget);
        decoded.and_then(|()| self.items.status()).inspect_err(|&error| self.fail(error))
    }

    /// Spoils the open packet: `finish` will report `error`, unless an earlier one stands.
    #[cold]
    pub fn fail(&mut self, error: Error) {
        self.status = self.status.map(|status| status.and(Err(error)));
    }

    /// A bin for after an error. Both values keep coming, so that a caller's loop that waits for either one ends.
    #[cold]
    pub(super) fn next_noise(&mut self) -> bool {
        self.noise = self.noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        self.noise >> 31 == 1
    }

    /// Closes the packet. Fails unless exactly all of it was read.
    pub fn finish(&mut self) -> Result<()> {
        self.close().unwrap_or(Err(Error::State))
    }

    /// Drops any open packet and forgets carried state. A trained model stays.
    pub fn reset(&mut self) {
        self.close();
        self.end_packet(Carry::Fresh);
    }

    fn close(&mut self) -> Option<Result<()>> {
        let status = self
            .status
            .take()?
            .and(self.items.finish())
            .and(self.bins.finish(&mut self.bin_section))
            .and(self.values.finish(&mut self.value_section))
            .and(self.blocks.finish(&mut self.block_section));
        // The encoder has learnt from a failed packet, even from the first.
        self.end_packet(if status.is_ok() { Carry::Carried } else { Carry::Lost });
        Some(status)
    }

    fn end_packet(&mut self, carry: Carry) {
        self.carry = self.carry.then(carry);
        let carry = self.carry == Carry::Carried;
        self.bins.end_packet(carry);
        self.values.end_packet(carry);
        self.blocks.end_packet(carry);
        if self.are_blocks_items {
            self.swap_items_and_blocks();
        }
    }
}
