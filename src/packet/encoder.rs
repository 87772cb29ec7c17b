//! The life of a packet in the encoder.

use super::search::Search;
use super::{Scratch, layout};
use crate::bins::{Board, Contexts, LaneWriter};
use crate::memory::Budget;
use crate::stream::{Section, Writer};
use crate::{Error, Level, Options, Result};

/// Builds packets, one after another.
///
/// The first error in a packet sticks and comes out of [`Encoder::finish`], so the
/// calls for single bins and values return nothing.
///
/// ```
/// use qic_core::{Decoder, Encoder, Options};
///
/// let options = Options::default();
/// let mut encoder = Encoder::new(&options)?;
/// encoder.encode_bin(7, true);
/// encoder.encode_bits(&[0; 1000], 8000)?;
/// let mut packet = [0; 16];
/// let size = encoder.finish(&mut packet)?;
///
/// let mut decoder = Decoder::new(&options)?;
/// decoder.start(&packet[..size])?;
/// assert!(decoder.decode_bin(7));
/// let mut bits = [1; 1000];
/// decoder.decode_bits(&mut bits, 8000)?;
/// decoder.finish()?;
/// assert_eq!(bits, [0; 1000]);
/// # Ok::<(), qic_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Encoder {
    pub(super) level: Level,
    pub(super) writer: Writer,
    pub(super) scratch: Scratch,
    pub(super) contexts: Contexts,
    pub(super) lanes: LaneWriter,
    pub(super) search: Search,
    /// Whether the packet has ended and waits to be taken.
    pub(super) sealed: bool,
}

impl Encoder {
    /// An encoder with an empty packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let mut budget = Budget::new(options.max_memory);
        let mut board = Board::new(options, &mut budget)?;
        board.set_open(true);
        let contexts = Contexts::new(options)?;
        let lanes = LaneWriter::new(board, &mut budget)?;
        let (scratch, search) = Default::default();
        Ok(Self {
            level: options.level,
            writer: Writer::new(budget),
            scratch,
            contexts,
            lanes,
            search,
            sealed: false,
        })
    }

    /// Fails unless the packet can take more.
    #[inline]
    pub(super) fn check_open(&self) -> Result<()> {
        if self.sealed { Err(Error::State) } else { self.writer.status() }
    }

    /// Runs the coder of one item. Any error in it spoils the packet.
    #[inline]
    pub(super) fn item(
        &mut self,
        code: impl FnOnce(&mut Writer, &mut Scratch, Level) -> Result<()>,
    ) -> Result<()> {
        self.check_open()?;
        if let Err(error) = code(&mut self.writer, &mut self.scratch, self.level) {
            self.fail(error);
        }
        self.writer.status()
    }

    /// Runs a call that has no status of its own.
    #[inline]
    pub(super) fn unchecked(&mut self, code: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = self.check_open().and_then(|()| code(self)) {
            self.fail(error);
        }
    }

    /// Spoils the open packet: `finish` will report `error`, unless an earlier one stands.
    pub fn fail(&mut self, error: Error) {
        self.writer.fail(error);
    }

    /// Ends the packet and lends its bytes, which stay in the encoder until
    /// [`Encoder::next_packet`]. After an error the next packet is open already.
    pub fn packet(&mut self) -> Result<&[u8]> {
        if self.check_open().is_ok() {
            self.sealed = true;
            self.lanes.board.set_open(false);
            let items_size = self.writer.close();
            self.writer.open(Section::Bins);
            if let Err(error) =
                self.lanes.encode(&mut self.writer, &mut self.scratch.pump, self.level)
            {
                self.fail(error);
            }
            if self.writer.close() > 0 && items_size > 0 {
                layout::write_trailer(&mut self.writer, items_size);
            }
        }
        self.writer.status().inspect_err(|_| self.reset())?;
        Ok(self.writer.bytes())
    }

    /// Lets go of the packet and opens the next. A packet that had not ended is dropped, as by [`Encoder::reset`].
    pub fn next_packet(&mut self) {
        let succeeded = self.sealed && self.writer.status().is_ok();
        self.contexts.end_packet(&mut self.lanes.board, succeeded);
        self.writer.clear();
        self.lanes.clear();
        self.search.clear();
        self.sealed = false;
        self.lanes.board.set_open(true);
    }

    /// Drops the open packet and forgets carried state. A trained model stays.
    pub fn reset(&mut self) {
        self.sealed = false;
        self.next_packet();
    }

    /// Ends the packet, copies it to `packet`, returns its size and opens the next.
    /// Only on [`Error::Buffer`] is the packet kept, for another call.
    pub fn finish(&mut self, packet: &mut [u8]) -> Result<usize> {
        let bytes = self.packet()?;
        let needed = bytes.len();
        packet.get_mut(..needed).ok_or(Error::Buffer { needed })?.copy_from_slice(bytes);
        self.next_packet();
        Ok(needed)
    }
}
