//! The life of a packet in the decoder.

use super::{Scratch, layout};
use crate::memory::Budget;
use crate::stream::{Reader, Section};
use crate::{Error, Options, Result};

/// Reads packets, one after another.
#[derive(Debug)]
pub struct Decoder {
    items: Reader,
    scratch: Scratch,
    budget: Budget,
    status: Result<()>,
}

impl Decoder {
    /// A decoder with no packet open.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            items: Reader::default(),
            scratch: Scratch::default(),
            budget: Budget::new(options.max_memory),
            status: Err(Error::State),
        })
    }

    /// Opens a copy of `packet`.
    pub fn start(&mut self, packet: &[u8]) -> Result<()> {
        self.status = layout::sections(packet)
            .and_then(|(items, _)| self.items.start(items, Section::Items, &mut self.budget));
        self.status
    }

    /// Runs the decoder of one item. Any error spoils the packet.
    pub(super) fn item(
        &mut self,
        decode: impl FnOnce(&mut Reader, &mut Scratch, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        self.status?;
        self.status = decode(&mut self.items, &mut self.scratch, &mut self.budget)
            .and_then(|()| self.items.status());
        self.status
    }

    /// Spoils the open packet: `finish` will report `error`, unless an earlier one stands.
    pub fn fail(&mut self, error: Error) {
        self.status = self.status.and(Err(error));
    }

    /// Closes the packet. Fails unless exactly all of it was read.
    pub fn finish(&mut self) -> Result<()> {
        std::mem::replace(&mut self.status, Err(Error::State))?;
        self.items.finish()
    }
}
