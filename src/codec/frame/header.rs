//! A chunk's header, and the chain that makes a frame of chunks.

use super::method::Method;
use crate::{Error, Result};

/// The most content that one chunk holds, in bytes.
pub const MAX_CHUNK_CONTENT: usize = 1 << 20;

/// The size of a chunk's header, which is also the most by which a chunk outgrows its content.
pub const CHUNK_HEADER_SIZE: usize = 24;

const MAGIC: [u8; 4] = *b"\x89QIC";
const VERSION: u8 = 1;

const VERSION_AT: usize = 4;
const METHOD_AT: usize = 5;
const CONTENT_SIZE_AT: usize = 6;
const PAYLOAD_SIZE_AT: usize = 9;
const CONTENT_CRC_AT: usize = 12;
const PAYLOAD_CRC_AT: usize = 16;
const LINK_AT: usize = 20;

/// Set in the method's byte of a frame's last chunk.
const LAST: u8 = 0x80;

type HeaderBytes = [u8; CHUNK_HEADER_SIZE];

/// What a header says of its own chunk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) method: Method,
    pub(super) content_size: usize,
    pub(super) payload_size: usize,
    pub(super) content_crc: u32,
    pub(super) payload_crc: u32,
}

impl Header {
    /// The header of a chunk that is not yet linked.
    pub(super) fn to_bytes(self) -> HeaderBytes {
        let mut bytes = [0; CHUNK_HEADER_SIZE];
        bytes[..VERSION_AT].copy_from_slice(&MAGIC);
        bytes[VERSION_AT] = VERSION;
        bytes[METHOD_AT] = self.method as u8;
        put(&mut bytes[CONTENT_SIZE_AT..PAYLOAD_SIZE_AT], self.content_size as u32);
        put(&mut bytes[PAYLOAD_SIZE_AT..CONTENT_CRC_AT], self.payload_size as u32);
        put(&mut bytes[CONTENT_CRC_AT..PAYLOAD_CRC_AT], self.content_crc);
        put(&mut bytes[PAYLOAD_CRC_AT..LINK_AT], self.payload_crc);
        bytes
    }

    /// The header and the payload of exactly one chunk.
    pub(super) fn split(chunk: &[u8]) -> Result<(Self, &[u8])> {
        let header = Self::parse(recognise(chunk)?)?;
        let payload = &chunk[CHUNK_HEADER_SIZE..];
        if payload.len() == header.payload_size {
            Ok((header, payload))
        } else {
            Err(Error::Corrupt)
        }
    }

    fn parse(bytes: &HeaderBytes) -> Result<Self> {
        let header = Self {
            method: Method::from_number(bytes[METHOD_AT] & !LAST).ok_or(Error::Version)?,
            content_size: get(&bytes[CONTENT_SIZE_AT..PAYLOAD_SIZE_AT]) as usize,
            payload_size: get(&bytes[PAYLOAD_SIZE_AT..CONTENT_CRC_AT]) as usize,
            content_crc: get(&bytes[CONTENT_CRC_AT..PAYLOAD_CRC_AT]),
            payload_crc: get(&bytes[PAYLOAD_CRC_AT..LINK_AT]),
        };
        if header.content_size > MAX_CHUNK_CONTENT {
            return Err(Error::Limit);
        }
        let sizes_agree = match header.method {
            Method::Stored => header.payload_size == header.content_size,
            _ => header.payload_size < header.content_size,
        };
        if sizes_agree { Ok(header) } else { Err(Error::Corrupt) }
    }
}

/// The header at the start of `bytes`, if it is whole and of this format.
fn recognise(bytes: &[u8]) -> Result<&HeaderBytes> {
    match bytes.strip_prefix(&MAGIC) {
        Some([VERSION, ..]) => bytes.first_chunk().ok_or(Error::Corrupt),
        Some([version, ..]) if *version > VERSION => Err(Error::Version),
        _ => Err(Error::Corrupt),
    }
}

fn put(field: &mut [u8], value: u32) {
    field.copy_from_slice(&value.to_le_bytes()[..field.len()]);
}

fn get(field: &[u8]) -> u32 {
    field.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

/// A chunk's sizes, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChunkSizes {
    /// The chunk itself, with its header.
    pub chunk: usize,
    /// What it decompresses to.
    pub content: usize,
}

/// A place in a frame. Each header holds a checksum of all headers so far, so that no
/// chunk can be dropped, moved or taken from another frame. Only this step is serial.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chain {
    /// The link of the chunk before, inside a frame; `None` between frames.
    pub link: Option<u32>,
}

impl Chain {
    /// Makes `chunk` the next of the frame, by completing its header in place.
    pub fn link(&mut self, chunk: &mut [u8], last: bool) -> Result<()> {
        Header::split(chunk).map_err(|_| Error::Argument)?;
        chunk[METHOD_AT] = chunk[METHOD_AT] & !LAST | if last { LAST } else { 0 };
        let link = self.next_link(chunk);
        put(&mut chunk[LINK_AT..CHUNK_HEADER_SIZE], link);
        self.link = (!last).then_some(link);
        Ok(())
    }

    /// Checks that `bytes` starts with the next header of the frame, and steps over it.
    /// The rest of the chunk need not be there yet.
    pub fn follow(&mut self, bytes: &[u8]) -> Result<ChunkSizes> {
        let bytes = recognise(bytes)?;
        let link = self.next_link(bytes);
        if link != get(&bytes[LINK_AT..]) {
            return Err(Error::Corrupt);
        }
        let header = Header::parse(bytes)?;
        self.link = (bytes[METHOD_AT] & LAST == 0).then_some(link);
        Ok(ChunkSizes {
            chunk: CHUNK_HEADER_SIZE + header.payload_size,
            content: header.content_size,
        })
    }

    /// Whether a frame has begun whose last chunk is still to come.
    pub fn is_open(&self) -> bool {
        self.link.is_some()
    }

    fn next_link(&self, header: &[u8]) -> u32 {
        let mut crc = crc32fast::Hasher::new_with_initial(self.link.unwrap_or(0));
        crc.update(&header[..LINK_AT]);
        crc.finalize()
    }
}
