//! The life of a packet in the encoder.

use super::Scratch;
use super::carry::Carry;
use super::layout::Trailer;
use super::search::Search;
use crate::codec::bins::direct::Interval;
use crate::codec::bins::{BinSummary, Board, Contexts, LaneWriter};
use crate::codec::blocks::BlockWriter;
use crate::codec::training::Training;
use crate::codec::values::ValueWriter;
use crate::engine::stream::{Section, Writer};
use crate::memory::{Boxed, Budget};
use crate::{Error, Level, Options, Result, TrainedModel};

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
    pub(super) options: Options,
    pub(super) writer: Writer,
    pub(super) scratch: Scratch,
    pub(super) contexts: Contexts,
    pub(super) lanes: LaneWriter,
    /// The bins of the direct model. It borrows the budget while it writes.
    pub(super) direct: Writer,
    pub(super) training: Option<Training<BinSummary>>,
    /// None until values are first needed, so that others do not pay for them.
    pub(super) values: Boxed<ValueWriter>,
    /// Likewise.
    pub(super) blocks: Boxed<BlockWriter>,
    pub(super) carry: Carry,
    /// The fingerprint of the model that packets start from.
    pub(super) origin: u64,
    pub(super) search: Search,
    /// Whether the packet has ended and waits to be taken.
    pub(super) sealed: bool,
}

impl Encoder {
    /// An encoder with an empty packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let mut budget = Budget::on(options.heap, options.max_memory);
        let mut board = Board::new(options, &mut budget)?;
        board.set_open(true);
        let carry = Carry::new(options)?;
        let lanes = LaneWriter::new(board, &mut budget)?;
        let (scratch, contexts, values, blocks, search) = Default::default();
        let mut direct = Writer::new(Budget::new(Some(0)));
        direct.open(Section::Bins);
        Ok(Self {
            options: *options,
            writer: Writer::new(budget),
            scratch,
            contexts,
            lanes,
            direct,
            training: None,
            values,
            blocks,
            carry,
            origin: TrainedModel::blank(options.contexts).fingerprint,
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
        if let Err(error) = code(&mut self.writer, &mut self.scratch, self.options.level) {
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
            if let Err(error) = self.carry.check().and_then(|()| self.seal()) {
                self.fail(error);
            }
        }
        self.writer.status().inspect_err(|_| self.next_packet())?;
        let others = self.writer.bytes();
        let lone = [others, self.value_section(), self.block_section()];
        Ok(lone.into_iter().find(|bytes| !bytes.is_empty()).unwrap_or_default())
    }

    fn value_section(&self) -> &[u8] {
        self.values.get().map_or(&[], ValueWriter::bytes)
    }

    fn block_section(&self) -> &[u8] {
        self.blocks.get().map_or(&[], BlockWriter::bytes)
    }

    fn seal(&mut self) -> Result<()> {
        let (writer, pump) = (&mut self.writer, &mut self.scratch.pump);
        self.lanes.board.set_open(false);
        if let Some(values) = self.values.get_mut() {
            values.close(pump, &mut writer.budget)?;
        }
        if let Some(blocks) = self.blocks.get_mut() {
            blocks.close(pump, &mut writer.budget)?;
        }
        let mut items_size = writer.close();
        let has_items = items_size > 0;
        // A lone section is lent from where it is.
        if !has_items && (self.has_bins() || !self.value_section().is_empty()) {
            let blocks = self.blocks.get().map_or(&[][..], BlockWriter::bytes);
            self.writer.put_bytes(blocks);
            items_size = blocks.len();
        }
        let bins_size = if self.has_direct_bins() {
            self.close_direct()?
        } else {
            self.writer.open(Section::Bins);
            self.lanes.encode(&mut self.writer, &mut self.scratch.pump, self.options.level)?;
            self.writer.close()
        };
        let writer = &mut self.writer;
        if bins_size > 0 && items_size > 0 {
            Trailer::BINS.write(writer, items_size);
        }
        let (size, values) =
            (writer.bytes().len(), self.values.get().map_or(&[][..], ValueWriter::bytes));
        if size > 0 && !values.is_empty() {
            writer.put_bytes(values);
            Trailer::VALUES.write(writer, size);
        }
        let (size, blocks) =
            (writer.bytes().len(), self.blocks.get().map_or(&[][..], BlockWriter::bytes));
        if has_items && !blocks.is_empty() {
            writer.put_bytes(blocks);
            Trailer::BLOCKS.write(writer, size);
        }
        Ok(())
    }

    /// Lets go of the packet and opens the next. A packet that had not ended, or had failed, is
    /// dropped. If state had been carried into it, later ones fail with [`Error::State`] until
    /// [`Encoder::reset`].
    pub fn next_packet(&mut self) {
        let is_whole = self.sealed && self.writer.status().is_ok();
        self.open_packet(match self.carry {
            _ if is_whole => Carry::Carried,
            Carry::Fresh => Carry::Fresh,
            _ => Carry::Lost,
        });
    }

    /// Drops the open packet and forgets carried state. A trained model stays.
    pub fn reset(&mut self) {
        self.open_packet(Carry::Fresh);
    }

    fn open_packet(&mut self, carry: Carry) {
        self.carry = self.carry.then(carry);
        if self.carry != Carry::Carried {
            self.contexts.forget(&mut self.lanes.board);
        }
        if let Some(values) = self.values.get_mut() {
            values.end_packet(self.carry == Carry::Carried);
        }
        if let Some(blocks) = self.blocks.get_mut() {
            blocks.end_packet(self.carry == Carry::Carried);
        }
        self.writer.clear();
        self.lanes.clear();
        self.search.clear();
        self.direct.clear();
        self.direct.open(Section::Bins);
        self.training.iter_mut().for_each(Training::end_packet);
        self.sealed = false;
        self.lanes.board.set_interval(Interval::default());
        self.lanes.board.set_open(self.training.is_none());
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
