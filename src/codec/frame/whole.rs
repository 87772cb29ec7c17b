//! Frames that lie whole in memory.

use super::chunk::{Packer, Unpacker};
use super::header::{CHUNK_HEADER_SIZE, Chain, ChunkSizes, MAX_CHUNK_CONTENT};
use crate::{Error, Options, Result};

/// A buffer that is asked for part by part, so that memory which must first be cleared or
/// mapped is touched only as far as it is needed. A byte slice is one.
pub trait Output {
    /// The most bytes that it can hold.
    fn capacity(&self) -> usize;

    /// The `size` bytes from `start` on, which lie within the capacity.
    fn part(&mut self, start: usize, size: usize) -> Result<&mut [u8]>;
}

impl<T: AsRef<[u8]> + AsMut<[u8]> + ?Sized> Output for T {
    fn capacity(&self) -> usize {
        self.as_ref().len()
    }

    fn part(&mut self, start: usize, size: usize) -> Result<&mut [u8]> {
        self.as_mut().get_mut(start..).and_then(|rest| rest.get_mut(..size)).ok_or(Error::Argument)
    }
}

/// The largest frame for `size` bytes of content, unless that overflows.
pub fn compress_bound(size: usize) -> Option<usize> {
    size.checked_add(size.div_ceil(MAX_CHUNK_CONTENT).max(1) * CHUNK_HEADER_SIZE)
}

/// Writes one frame and returns its size. Of the options, the level and the cap count.
pub fn compress(options: &Options, src: &[u8], dst: &mut (impl Output + ?Sized)) -> Result<usize> {
    let mut packer = Packer::new(options, src.len().min(MAX_CHUNK_CONTENT), 0)?;
    let (mut chain, mut rest, mut size) = (Chain::default(), src, 0);
    loop {
        let content;
        (content, rest) = rest.split_at(rest.len().min(MAX_CHUNK_CONTENT));
        let chunk = packer.pack(content)?;
        chain.link(chunk, rest.is_empty())?;
        // Once out of room it goes on, to learn the size that is needed.
        if size + chunk.len() <= dst.capacity() {
            dst.part(size, chunk.len())?.copy_from_slice(chunk);
        }
        size += chunk.len();
        if rest.is_empty() {
            return if size <= dst.capacity() {
                Ok(size)
            } else {
                Err(Error::Buffer { needed: size })
            };
        }
    }
}

/// The size of the content of exactly one frame. Only its headers are read and checked.
pub fn content_size(frame: &[u8]) -> Result<u64> {
    let mut total = 0;
    for_each_chunk(frame, |_, sizes| {
        total += sizes.content as u64;
        Ok(())
    })?;
    Ok(total)
}

/// Reads exactly one frame and returns its content's size. Of the options, only the cap counts.
pub fn decompress(
    options: &Options,
    frame: &[u8],
    dst: &mut (impl Output + ?Sized),
) -> Result<usize> {
    let needed = usize::try_from(content_size(frame)?).map_err(|_| Error::Limit)?;
    if needed > dst.capacity() {
        return Err(Error::Buffer { needed });
    }
    let mut unpacker = Unpacker::new(options, 0)?;
    let mut written = 0;
    for_each_chunk(frame, |chunk, sizes| {
        unpacker.unpack(chunk, |size| dst.part(written, size))?;
        written += sizes.content;
        Ok(())
    })?;
    Ok(written)
}

fn for_each_chunk(
    mut frame: &[u8],
    mut visit: impl FnMut(&[u8], ChunkSizes) -> Result<()>,
) -> Result<()> {
    let mut chain = Chain::default();
    loop {
        let sizes = chain.follow(frame)?;
        let chunk;
        (chunk, frame) = frame.split_at_checked(sizes.chunk).ok_or(Error::Corrupt)?;
        visit(chunk, sizes)?;
        if !chain.is_open() {
            return if frame.is_empty() { Ok(()) } else { Err(Error::Corrupt) };
        }
    }
}
