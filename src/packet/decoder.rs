//! The life of a packet in the decoder.

use super::{Scratch, layout};
use crate::bins::{Board, Contexts, LaneReader};
use crate::memory::Budget;
use crate::stream::{Reader, Section};
use crate::{Error, Options, Result};

/// Reads packets, one after another.
///
/// The first error in a packet sticks and comes out of [`Decoder::finish`]. Until then the
/// calls for single bins and values return values that are in range but mean nothing.
#[derive(Debug)]
pub struct Decoder {
    pub(super) items: Reader,
    pub(super) scratch: Scratch,
    pub(super) budget: Budget,
    pub(super) contexts: Contexts,
    pub(super) lanes: LaneReader,
    /// None while no packet is open.
    pub(super) status: Option<Result<()>>,
    noise: u32,
}

impl Decoder {
    /// A decoder with no packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let mut budget = Budget::new(options.max_memory);
        let board = Board::new(options, &mut budget)?;
        let contexts = Contexts::new(options)?;
        let lanes = LaneReader::new(board, &mut budget)?;
        let (items, scratch) = Default::default();
        Ok(Self { items, scratch, budget, contexts, lanes, status: None, noise: 0 })
    }

    /// Opens a copy of `packet`. A packet that is still open is finished first, and its status dropped.
    pub fn start(&mut self, packet: &[u8]) -> Result<()> {
        self.close();
        let status = layout::sections(packet).and_then(|(items, bins)| {
            self.items.start(items, Section::Items, &mut self.budget)?;
            self.lanes.start(bins, &mut self.budget)
        });
        (self.status, self.noise) = (Some(status), 0);
        self.lanes.board.set_open(status.is_ok());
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
        self.contexts.end_packet(&mut self.lanes.board, false);
    }

    fn close(&mut self) -> Option<Result<()>> {
        let status = self
            .status
            .take()?
            .and_then(|()| self.items.finish())
            .and_then(|()| self.lanes.finish());
        self.contexts.end_packet(&mut self.lanes.board, status.is_ok());
        self.lanes.board.set_open(false);
        Some(status)
    }
}
