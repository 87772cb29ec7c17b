//! Frames chunk by chunk, for threads.

use super::stream::{qic_compressor, qic_decompressor};
use super::whole::write_to;
use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::frame::{self, Chain};
use qic_core::{Error, Result};

/// The most content that one chunk of a frame holds, in bytes.
pub const QIC_MAX_CHUNK_CONTENT: u32 = 1048576;
/// The size of a chunk's header, which is also the most by which a chunk outgrows its content.
pub const QIC_CHUNK_HEADER_SIZE: u32 = 24;
const _: () = assert!(QIC_MAX_CHUNK_CONTENT as usize == frame::MAX_CHUNK_CONTENT);
const _: () = assert!(QIC_CHUNK_HEADER_SIZE as usize == frame::CHUNK_HEADER_SIZE);

/// For threads: compresses up to QIC_MAX_CHUNK_CONTENT bytes to one chunk, in any order, each
/// thread with a compressor of its own. qic_chunk_link then puts the chunks in a frame.
/// `size` + QIC_CHUNK_HEADER_SIZE is always enough room. The open frame is left alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compressor_chunk(
    compressor: *mut qic_compressor,
    src: *const u8,
    size: size_t,
    chunk: *mut u8,
    capacity: size_t,
    written: *mut size_t,
) -> qic_status {
    unsafe {
        write_to(chunk, capacity, written, |_| {
            let bytes =
                pointers::borrow_mut(compressor)?.core.chunk(pointers::input(src, size)?)?;
            pointers::copy_out(bytes, chunk, capacity).map(|()| bytes.len())
        })
    }
}

/// For threads: decompresses exactly one chunk that qic_chunk_follow has found, in any order,
/// each thread with a decompressor of its own. The open frame is left alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_chunk(
    decompressor: *mut qic_decompressor,
    chunk: *const u8,
    size: size_t,
    dst: *mut u8,
    capacity: size_t,
    written: *mut size_t,
) -> qic_status {
    unsafe {
        write_to(dst, capacity, written, |dst| {
            pointers::borrow_mut(decompressor)?.core.chunk(pointers::input(chunk, size)?, dst)
        })
    }
}

/// Runs `step` on the chain that C keeps in one integer.
unsafe fn step_chain<T>(state: *mut u64, step: impl FnOnce(&mut Chain) -> Result<T>) -> Result<T> {
    const OPEN: u64 = 1 << 32;
    let state = unsafe { pointers::borrow_mut(state) }?;
    let link = match *state {
        0 => None,
        open => Some(u32::try_from(open ^ OPEN).map_err(|_| Error::Argument)?),
    };
    let mut chain = Chain { link };
    let outcome = step(&mut chain)?;
    *state = chain.link.map_or(0, |link| OPEN | u64::from(link));
    Ok(outcome)
}

/// Makes a chunk the next of a frame, by completing its header in place; `last` is 1 for the
/// frame's last chunk, else 0. `*chain` starts at 0, and is 0 again after the last chunk.
/// The linked chunks, one after another, are the frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_chunk_link(
    chain: *mut u64,
    chunk: *mut u8,
    size: size_t,
    last: u32,
) -> qic_status {
    fence(|| unsafe {
        // An input, for its checks; but the header is also written.
        if pointers::input(chunk, size)?.is_empty() || last > 1 {
            return Err(Error::Argument);
        }
        let chunk = std::slice::from_raw_parts_mut(chunk, size);
        step_chain(chain, |chain| chain.link(chunk, last == 1))
    })
}

/// Checks that `src` starts with the next header of a frame, and gives the sizes of that chunk
/// and of its content. It reads QIC_CHUNK_HEADER_SIZE bytes, so `*chunk_size` may be more than
/// `size`. `*chain` starts at 0, and the frame is whole only once it is 0 again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_chunk_follow(
    chain: *mut u64,
    src: *const u8,
    size: size_t,
    chunk_size: *mut size_t,
    content_size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let outputs = (pointers::result(chunk_size, 0), pointers::result(content_size, 0));
        let (chunk_size, content_size) = (outputs.0?, outputs.1?);
        let sizes = step_chain(chain, |chain| chain.follow(pointers::input(src, size)?))?;
        (*chunk_size, *content_size) = (sizes.chunk, sizes.content);
        Ok(())
    })
}
