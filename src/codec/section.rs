//! What a packet asks of bins, values and blocks. Each has a section of its own, with a writer in
//! the encoder and a reader in the decoder.

use crate::engine::pump::Pump;
use crate::engine::stream::Reader;
use crate::memory::{Boxed, Budget};
use crate::{Options, Result};

pub(crate) trait SectionWriter: Sized {
    /// A place to roll back to. The default is the start of the packet.
    type Mark: Copy + Default;

    fn new(options: &Options, budget: &mut Budget) -> Result<Self>;

    fn is_empty(&self) -> bool;

    /// About what the section would take if it ended now.
    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64>;

    /// Marks the present place. It must follow [`SectionWriter::cost`].
    fn checkpoint(&mut self) -> Self::Mark;

    fn rollback(&mut self, mark: Self::Mark, budget: &mut Budget) -> Result<()>;

    /// Called when no checkpoint is open any more.
    fn commit(&mut self);

    /// Starts a summary of what follows. It must follow [`SectionWriter::cost`].
    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()>;

    /// Codes what is left, and ends the section.
    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()>;

    /// The section, once it has ended.
    fn bytes(&self) -> &[u8];

    /// Empties the section. What has been learnt is kept only with `carry`.
    fn end_packet(&mut self, carry: bool);
}

pub(crate) trait SectionReader: Sized {
    fn new(options: &Options, budget: &mut Budget) -> Result<Self>;

    fn is_unread(&self) -> bool;

    /// Fails unless exactly all of the section has been read.
    fn finish(&mut self, reader: &mut Reader) -> Result<()>;

    /// What has been learnt is kept only with `carry`.
    fn end_packet(&mut self, carry: bool);
}

/// A section that is being read, and the handle's means for decoding it.
pub(crate) struct Input<'a> {
    pub(crate) reader: &'a mut Reader,
    pub(crate) pump: &'a mut Pump,
    pub(crate) budget: &'a mut Budget,
}

/// A writer that is built on first use. Until then its section is empty.
impl<W: SectionWriter> SectionWriter for Boxed<W> {
    type Mark = W::Mark;

    fn new(_: &Options, _: &mut Budget) -> Result<Self> {
        Ok(Self::default())
    }

    fn is_empty(&self) -> bool {
        self.get().is_none_or(W::is_empty)
    }

    fn cost(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<u64> {
        self.get_mut().map_or(Ok(0), |writer| writer.cost(pump, budget))
    }

    fn checkpoint(&mut self) -> W::Mark {
        self.get_mut().map(W::checkpoint).unwrap_or_default()
    }

    fn rollback(&mut self, mark: W::Mark, budget: &mut Budget) -> Result<()> {
        self.get_mut().map_or(Ok(()), |writer| writer.rollback(mark, budget))
    }

    fn commit(&mut self) {
        self.get_mut().into_iter().for_each(W::commit);
    }

    fn train(&mut self, contexts: u32, budget: &mut Budget) -> Result<()> {
        self.get_mut().map_or(Ok(()), |writer| writer.train(contexts, budget))
    }

    fn close(&mut self, pump: &mut Pump, budget: &mut Budget) -> Result<()> {
        self.get_mut().map_or(Ok(()), |writer| writer.close(pump, budget))
    }

    fn bytes(&self) -> &[u8] {
        self.get().map_or(&[], W::bytes)
    }

    fn end_packet(&mut self, carry: bool) {
        self.get_mut().into_iter().for_each(|writer| writer.end_packet(carry));
    }
}

/// A reader that is built on first use.
impl<R: SectionReader> SectionReader for Boxed<R> {
    fn new(_: &Options, _: &mut Budget) -> Result<Self> {
        Ok(Self::default())
    }

    fn is_unread(&self) -> bool {
        self.get().is_none_or(R::is_unread)
    }

    fn finish(&mut self, reader: &mut Reader) -> Result<()> {
        match self.get_mut() {
            Some(built) => built.finish(reader),
            None => reader.finish(),
        }
    }

    fn end_packet(&mut self, carry: bool) {
        self.get_mut().into_iter().for_each(|reader| reader.end_packet(carry));
    }
}
