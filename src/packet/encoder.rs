//! The life of a packet in the encoder.

use super::Scratch;
use crate::memory::Budget;
use crate::stream::Writer;
use crate::{Error, Level, Options, Result};

/// Builds packets, one after another.
#[derive(Debug)]
pub struct Encoder {
    level: Level,
    writer: Writer,
    scratch: Scratch,
    sealed: bool,
}

impl Encoder {
    /// An encoder with an empty packet open.
    pub fn new(options: &Options) -> Result<Self> {
        let writer = Writer::new(Budget::new(options.max_memory));
        Ok(Self { level: options.level, writer, scratch: Scratch::default(), sealed: false })
    }

    /// Runs the coder of one item. Any error spoils the packet.
    pub(super) fn item(
        &mut self,
        code: impl FnOnce(&mut Writer, &mut Scratch, Level) -> Result<()>,
    ) -> Result<()> {
        if self.sealed {
            return Err(Error::State);
        }
        self.writer.status()?;
        if let Err(error) = code(&mut self.writer, &mut self.scratch, self.level) {
            self.writer.fail(error);
        }
        self.writer.status()
    }

    /// Spoils the open packet: `finish` will report `error`, unless an earlier one stands.
    pub fn fail(&mut self, error: Error) {
        self.writer.fail(error);
    }

    /// Ends the packet and lends its bytes. It stays in the encoder until
    /// [`Encoder::finish`] or [`Encoder::next_packet`]. After an error the next packet is open.
    pub fn packet(&mut self) -> Result<&[u8]> {
        if !self.sealed {
            self.writer.close();
            self.sealed = true;
        }
        self.writer.status().inspect_err(|_| self.next_packet())?;
        Ok(self.writer.bytes())
    }

    /// Lets go of the packet and opens the next.
    pub fn next_packet(&mut self) {
        self.writer.clear();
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
