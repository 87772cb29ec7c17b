//! Writing frames piece by piece.

use super::chunk::{Packer, SetAside};
use super::header::{Chain, MAX_CHUNK_CONTENT};
use crate::{Error, Options, Result};

/// Writes frames, one after another, in constant memory. The bytes are those of
/// [`compress`](super::compress), however the content is cut.
#[derive(Debug)]
pub struct Compressor {
    packer: Packer,
    chain: Chain,
    held: SetAside,
    status: Result<()>,
}

impl Compressor {
    /// A compressor with an empty frame open. Of the options, the level and the cap count.
    pub fn new(options: &Options) -> Result<Self> {
        let packer = Packer::new(options, MAX_CHUNK_CONTENT, MAX_CHUNK_CONTENT)?;
        Ok(Self {
            packer,
            chain: Chain::default(),
            held: SetAside::new(options, MAX_CHUNK_CONTENT),
            status: Ok(()),
        })
    }

    /// Takes content from the start of `src`. Returns how much it took, and lends the
    /// next bytes of the frame, often none. Call again until all of `src` is taken.
    pub fn feed(&mut self, src: &[u8]) -> Result<(usize, &[u8])> {
        self.status?;
        let taken = src.len().min(MAX_CHUNK_CONTENT - self.held.bytes.len());
        let (now, later) = src.split_at(taken);
        // A full chunk waits until more content shows that it is not the last.
        let full = !later.is_empty();
        let content = if full && self.held.bytes.is_empty() {
            now
        } else {
            self.status = self.held.append(now);
            self.status?;
            &self.held.bytes
        };
        if !full {
            return Ok((taken, &[]));
        }
        let chunk = self.packer.pack(content).inspect_err(|&error| self.status = Err(error))?;
        self.chain.link(chunk, false)?;
        self.held.bytes.clear();
        Ok((taken, chunk))
    }

    /// Spoils the open frame: `finish` will report `error`, unless an earlier one stands.
    pub fn fail(&mut self, error: Error) {
        self.status = self.status.and(Err(error));
    }

    /// Lends the last bytes of the frame, or returns its first error. Either way the next is open.
    pub fn finish(&mut self) -> Result<&[u8]> {
        let mut chain = std::mem::take(&mut self.chain);
        let status = std::mem::replace(&mut self.status, Ok(()));
        let chunk = status.and_then(|()| self.packer.pack(&self.held.bytes));
        self.held.bytes.clear();
        let chunk = chunk?;
        chain.link(chunk, true)?;
        Ok(chunk)
    }

    /// Lends one chunk for up to [`MAX_CHUNK_CONTENT`] bytes, which [`Chain::link`] then
    /// puts in a frame. The open frame is left alone.
    pub fn chunk(&mut self, content: &[u8]) -> Result<&mut [u8]> {
        self.packer.pack(content)
    }
}
