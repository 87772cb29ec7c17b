//! Reading frames piece by piece.

use super::Output;
use super::chunk::{SetAside, Unpacker};
use super::header::{CHUNK_HEADER_SIZE, Chain, Header, MAX_CHUNK_CONTENT};
use crate::{Error, Options, Result};

const LARGEST_CHUNK: usize = CHUNK_HEADER_SIZE + MAX_CHUNK_CONTENT;

/// What the decompressor waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Header,
    Payload { chunk_size: usize },
    Ended,
    Failed(Error),
}

/// Reads frames, one after another, in constant memory. Content comes out a chunk at a
/// time, and only once it has been checked.
#[derive(Debug)]
pub struct Decompressor {
    unpacker: Unpacker,
    chain: Chain,
    stage: Stage,
    held: SetAside,
    content: SetAside,
}

impl Decompressor {
    /// A decompressor at the start of a frame. Of the options, only the cap counts.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            unpacker: Unpacker::new(options, LARGEST_CHUNK + MAX_CHUNK_CONTENT)?,
            chain: Chain::default(),
            stage: Stage::Header,
            held: SetAside::new(options, LARGEST_CHUNK),
            content: SetAside::new(options, MAX_CHUNK_CONTENT),
        })
    }

    /// Takes bytes from the start of `src`, never beyond the frame's end. Returns how many it
    /// took, and lends the next content, often none. Bytes offered after the end are an error.
    pub fn feed(&mut self, src: &[u8]) -> Result<(usize, &[u8])> {
        let (taken, ready) = self.advance(src).inspect_err(|&error| self.fail(error))?;
        Ok((taken, &self.content.bytes[..ready]))
    }

    /// Returns the number of bytes taken, and of content made ready.
    fn advance(&mut self, src: &[u8]) -> Result<(usize, usize)> {
        let mut rest = src;
        let chunk_size = match self.stage {
            Stage::Failed(error) => return Err(error),
            Stage::Ended if src.is_empty() => return Ok((0, 0)),
            Stage::Ended => return Err(Error::Corrupt),
            Stage::Payload { chunk_size } => chunk_size,
            Stage::Header => {
                if !self.gather(&mut rest, CHUNK_HEADER_SIZE)? {
                    return Ok((src.len(), 0));
                }
                self.chain.follow(&self.held.bytes)?.chunk
            }
        };
        if !self.gather(&mut rest, chunk_size)? {
            self.stage = Stage::Payload { chunk_size };
            return Ok((src.len(), 0));
        }
        let content = self.unpacker.unpack(&self.held.bytes, |size| self.content.room(size))?;
        self.held.bytes.clear();
        self.stage = if self.chain.is_open() { Stage::Header } else { Stage::Ended };
        Ok((src.len() - rest.len(), content.len()))
    }

    /// Moves bytes from `src` until `size` are held, and tells whether they are.
    fn gather(&mut self, src: &mut &[u8], size: usize) -> Result<bool> {
        let (now, later) = src.split_at(src.len().min(size - self.held.bytes.len()));
        self.held.append(now)?;
        *src = later;
        Ok(self.held.bytes.len() == size)
    }

    /// Whether the frame's last chunk has been read. Another frame may follow `finish`.
    pub fn ended(&self) -> bool {
        self.stage == Stage::Ended
    }

    /// Spoils the open frame: `finish` will report `error`, unless an earlier one stands.
    pub fn fail(&mut self, error: Error) {
        if !matches!(self.stage, Stage::Failed(_)) {
            self.stage = Stage::Failed(error);
        }
    }

    /// Fails unless exactly one whole frame was read. Either way the next may begin.
    pub fn finish(&mut self) -> Result<()> {
        self.chain = Chain::default();
        self.held.bytes.clear();
        match std::mem::replace(&mut self.stage, Stage::Header) {
            Stage::Ended => Ok(()),
            Stage::Failed(error) => Err(error),
            Stage::Header | Stage::Payload { .. } => Err(Error::Corrupt),
        }
    }

    /// Decompresses exactly one chunk, found with [`Chain::follow`], to the start of `dst`,
    /// and returns its content's size. The open frame is left alone.
    pub fn chunk(&mut self, chunk: &[u8], dst: &mut (impl Output + ?Sized)) -> Result<usize> {
        let needed = Header::split(chunk)?.0.content_size;
        if needed > dst.capacity() {
            return Err(Error::Buffer { needed });
        }
        Ok(self.unpacker.unpack(chunk, |size| dst.part(0, size))?.len())
    }
}
