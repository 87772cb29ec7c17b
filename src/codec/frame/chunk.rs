//! Coding one chunk, apart from its place in a frame.

use super::candidates::Candidates;
use super::header::{CHUNK_HEADER_SIZE, Header, MAX_CHUNK_CONTENT};
use super::method::Method;
use crate::memory::Budget;
use crate::{Decoder, Encoder, Error, Level, Options, Result};

/// The options of a chunk's packet, once `set_aside` bytes of the cap have gone to buffers.
/// No other option may count, since a frame describes itself.
fn packet_options(options: &Options, set_aside: usize) -> Result<Options> {
    let max_memory = match options.max_memory {
        Some(cap) => Some(cap.checked_sub(set_aside).ok_or(Error::Limit)?),
        None => None,
    };
    Ok(Options { level: options.level, contexts: 1, max_memory, ..Options::default() })
}

/// Appends to a buffer that was set aside at `most` bytes, and never grows beyond them.
pub(super) fn append(buffer: &mut Vec<u8>, bytes: &[u8], most: usize) -> Result<()> {
    Budget::new(Some(most - buffer.capacity())).reserve(buffer, buffer.len() + bytes.len())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}

#[derive(Debug)]
pub(super) struct Packer {
    encoder: Encoder,
    level: Level,
    chunk: Vec<u8>,
    largest_chunk: usize,
}

impl Packer {
    /// A packer for up to `largest_content` bytes at a time, whose owner keeps `set_aside` more.
    pub(super) fn new(options: &Options, largest_content: usize, set_aside: usize) -> Result<Self> {
        let largest_chunk = CHUNK_HEADER_SIZE + largest_content;
        let encoder = Encoder::new(&packet_options(options, largest_chunk + set_aside)?)?;
        Ok(Self { encoder, level: options.level, chunk: Vec::new(), largest_chunk })
    }

    /// The chunk for `content`, not yet linked.
    pub(super) fn pack(&mut self, content: &[u8]) -> Result<&mut [u8]> {
        if content.len() > MAX_CHUNK_CONTENT {
            return Err(Error::Limit);
        }
        self.chunk.clear();
        append(&mut self.chunk, &[0; CHUNK_HEADER_SIZE], self.largest_chunk)?;
        let (mut method, mut payload_size) = (Method::Stored, content.len());
        let candidates = Candidates::for_content(content, self.level);
        for &candidate in candidates.methods {
            self.encoder.next_packet();
            candidate.encode(&mut self.encoder, content)?;
            let packet = self.encoder.packet()?;
            if packet.len() < payload_size {
                (method, payload_size) = (candidate, packet.len());
                self.chunk.truncate(CHUNK_HEADER_SIZE);
                append(&mut self.chunk, packet, self.largest_chunk)?;
            }
            if payload_size < candidates.doubtful_size {
                break;
            }
        }
        let content_crc = crc32fast::hash(content);
        let payload_crc = if method == Method::Stored {
            append(&mut self.chunk, content, self.largest_chunk)?;
            content_crc
        } else {
            crc32fast::hash(&self.chunk[CHUNK_HEADER_SIZE..])
        };
        let header =
            Header { method, content_size: content.len(), payload_size, content_crc, payload_crc };
        self.chunk[..CHUNK_HEADER_SIZE].copy_from_slice(&header.to_bytes());
        Ok(&mut self.chunk)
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
