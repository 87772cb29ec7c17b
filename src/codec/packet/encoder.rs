//! The life of a packet in the encoder.

use super::Scratch;
use super::carry::Carry;
use super::layout;
use super::search::Checkpoint;
use crate::codec::bins::BinWriter;
use crate::codec::blocks::BlockWriter;
use crate::codec::section::SectionWriter;
use crate::codec::values::ValueWriter;
use crate::engine::stream::Writer;
use crate::memory::{Boxed, Budget, Buffer};
use crate::{Error, Level, Options, Result, TrainedModel};

/// An array of what an expression gives for the bins, the values and the blocks of an encoder.
macro_rules! each_section {
    (&mut $encoder:ident, |$section:ident| $body:expr) => {
        each_section!([&mut $encoder.bins, &mut $encoder.values, &mut $encoder.blocks], $section, $body)
    };
    (&$encoder:ident, |$section:ident| $body:expr) => {
        each_section!([&$encoder.bins, &$encoder.values, &$encoder.blocks], $section, $body)
    };
    ([$($writer:expr),*], $section:ident, $body:expr) => {
        [$({ let $section = $writer; $body }),*]
    };
}
pub(super) use each_section;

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
    /// The section of all other items, and then the whole packet. It holds the budget and the status.
    pub(super) writer: Writer,
    pub(super) scratch: Scratch,
    pub(super) bins: BinWriter,
    /// None until values are first needed, so that others do not pay for them.
    pub(super) values: Boxed<ValueWriter>,
    /// Likewise.
    pub(super) blocks: Boxed<BlockWriter>,
    pub(super) carry: Carry,
    /// The fingerprint of the model that packets start from.
    pub(super) origin: u64,
    pub(super) checkpoints: Buffer<Checkpoint>,
    /// Whether the packet has ended and waits to be taken.
    pub(super) sealed: bool,
}

impl Encoder {
    /// An encoder with an empty packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let mut budget = Budget::on(options.heap, options.max_memory);
        let bins = BinWriter::new(options, &mut budget)?;
        let carry = Carry::new(options)?;
        let (scratch, values, blocks, checkpoints) = Default::default();
        Ok(Self {
            options: *options,
            writer: Writer::new(budget),
            scratch,
            bins,
            values,
            blocks,
            carry,
            origin: TrainedModel::blank(options.contexts).fingerprint,
            checkpoints,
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

    /// Runs a call that needs an open packet. An error in it spoils the packet.
    #[inline(always)]
    pub(super) fn checked<T>(&mut self, code: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_open()?;
        code(self).inspect_err(|&error| self.fail(error))
    }

    /// Builds the writer of values or of blocks, in step with the others, unless it is there.
    #[cold]
    pub(super) fn build<W: SectionWriter>(
        &mut self,
        place: impl Fn(&mut Self) -> (&mut Boxed<W>, &mut Budget),
    ) -> Result<&mut W> {
        let (options, is_training) = (self.options, self.bins.is_training());
        let is_provisional = !self.checkpoints.is_empty();
        let (writer, budget) = place(self);
        writer.get_or_build(budget, |budget| {
            let mut writer = W::new(&options, budget)?;
            if is_training {
                writer.train(options.contexts, budget)?;
            }
            if is_provisional {
                writer.checkpoint();
            }
            Ok(writer)
        })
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
        let [bins, values, blocks] = each_section!(&self, |section| section.bytes());
        let parts = [self.writer.bytes(), bins, values, blocks];
        Ok(parts.into_iter().find(|bytes| !bytes.is_empty()).unwrap_or_default())
    }

    fn seal(&mut self) -> Result<()> {
        let (pump, budget) = (&mut self.scratch.pump, &mut self.writer.budget);
        each_section!(&mut self, |section| section.close(pump, budget)?);
        self.writer.close();
        layout::join(&mut self.writer, each_section!(&self, |section| section.bytes()));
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
        each_section!(&mut self, |section| section.end_packet(self.carry == Carry::Carried));
        self.writer.clear();
        self.checkpoints.clear();
        self.sealed = false;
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
