//! Coding one chunk, apart from its place in a frame.

use super::candidates::Candidates;
use super::header::{CHUNK_HEADER_SIZE, Header, MAX_CHUNK_CONTENT};
use super::method::Method;
use crate::memory::{Budget, Buffer};
use crate::{Decoder, Encoder, Error, Level, Options, Result};

/// The options of a chunk's packet, once `set_aside` bytes of the cap have gone to buffers.
/// No other option may count, since a frame describes itself.
fn packet_options(options: &Options, set_aside: usize) -> Result<Options> {
    let max_memory = match options.max_memory {
        Some(cap) => Some(cap.checked_sub(set_aside).ok_or(Error::Limit)?),
        None => None,
    };
    let Options { level, heap, .. } = *options;
    Ok(Options { level, contexts: 1, max_memory, heap, ..Options::default() })
}

/// A buffer for which part of the cap was set aside.
#[derive(Debug)]
pub(super) struct SetAside {
    pub(super) bytes: Buffer<u8>,
    budget: Budget,
}

impl SetAside {
    pub(super) fn new(options: &Options, most: usize) -> Self {
        Self { bytes: Buffer::new(), budget: Budget::on(options.heap, Some(most)) }
    }

    pub(super) fn append(&mut self, more: &[u8]) -> Result<()> {
        self.budget.reserve_more(&mut self.bytes, more.len())?;
        self.bytes.extend_from_slice(more);
        Ok(())
    }

    /// The first `size` bytes, whatever they hold.
    pub(super) fn room(&mut self, size: usize) -> Result<&mut [u8]> {
        self.budget.grow(&mut self.bytes, size, 0)?;
        Ok(&mut self.bytes[..size])
    }
}

#[derive(Debug)]
pub(super) struct Packer {
    encoder: Encoder,
    level: Level,
    chunk: SetAside,
}

impl Packer {
    /// A packer for up to `largest_content` bytes at a time, whose owner keeps `set_aside` more.
    pub(super) fn new(options: &Options, largest_content: usize, set_aside: usize) -> Result<Self> {
        let largest_chunk = CHUNK_HEADER_SIZE + largest_content;
        let encoder = Encoder::new(&packet_options(options, largest_chunk + set_aside)?)?;
        Ok(Self { encoder, level: options.level, chunk: SetAside::new(options, largest_chunk) })
    }

    /// The chunk for `content`, not yet linked.
    pub(super) fn pack(&mut self, content: &[u8]) -> Result<&mut [u8]> {
        if content.len() > MAX_CHUNK_CONTENT {
            return Err(Error::Limit);
        }
        self.chunk.bytes.clear();
        self.chunk.append(&[0; CHUNK_HEADER_SIZE])?;
        let (mut method, mut payload_size) = (Method::Stored, content.len());
        let candidates = Candidates::for_content(content, self.level);
        for &candidate in candidates.methods {
            self.encoder.next_packet();
            candidate.encode(&mut self.encoder, content)?;
            let packet = self.encoder.packet()?;
            if packet.len() < payload_size {
                (method, payload_size) = (candidate, packet.len());
                self.chunk.bytes.truncate(CHUNK_HEADER_SIZE);
                self.chunk.append(packet)?;
            }
            if payload_size < candidates.doubtful_size {
                break;
            }
        }
        let content_crc = crc32fast::hash(content);
        let payload_crc = if method == Method::Stored {
            self.chunk.append(content)?;
            content_crc
        } else {
            crc32fast::hash(&self.chunk.bytes[CHUNK_HEADER_SIZE..])
        };
        let header =
            Header { method, content_size: content.len(), payload_size, content_crc, payload_crc };
        self.chunk.bytes[..CHUNK_HEADER_SIZE].copy_from_slice(&header.to_bytes());
        Ok(&mut self.chunk.bytes)
    }
}

#[derive(Debug)]
pub(super) struct Unpacker {
    decoder: Decoder,
}

impl Unpacker {
    /// An unpacker whose owner keeps `set_aside` bytes of the cap.
    pub(super) fn new(options: &Options, set_aside: usize) -> Result<Self> {
        Ok(Self { decoder: Decoder::new(&packet_options(options, set_aside)?)? })
    }

    /// Decodes exactly one chunk into the buffer that `room` gives for its content's size.
    pub(super) fn unpack<'a>(
        &mut self,
        chunk: &[u8],
        room: impl FnOnce(usize) -> Result<&'a mut [u8]>,
    ) -> Result<&'a [u8]> {
        let (header, payload) = Header::split(chunk)?;
        // A packet has spare bits, which the content's checksum alone would let change.
        if crc32fast::hash(payload) != header.payload_crc {
            return Err(Error::Corrupt);
        }
        let content = room(header.content_size)?;
        if content.len() != header.content_size {
            return Err(Error::Argument);
        }
        header.method.decode(&mut self.decoder, payload, content)?;
        let content_crc = match header.method {
            Method::Stored => header.payload_crc,
            _ => crc32fast::hash(content),
        };
        if content_crc == header.content_crc { Ok(content) } else { Err(Error::Corrupt) }
    }
}
