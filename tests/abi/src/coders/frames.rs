//! Frames: whole, as streams, and chunk by chunk.

use super::{Calls, Coder, Family, Handles, Input, Outcome, Sink, Source, ok};
use crate::*;
use std::ptr::null;

const fn frames(name: &'static str, calls: Calls) -> Coder {
    Coder { name, family: Family::Frames, input: Input::Bytes, calls }
}

pub(super) const CODERS: &[Coder] = &[
    frames("whole frame", Calls::Stream(compress, decompress)),
    frames("streamed frame", Calls::Stream(feed_compressor, feed_decompressor)),
    frames("frame in chunks", Calls::Stream(link_chunks, follow_chunks)),
];

/// Content of another size than was asked for is not the content that was asked for.
fn exactly(n: usize, content: &Sink) -> Outcome {
    if content.size == n { Ok(()) } else { Err(QIC_ERR_CORRUPT) }
}

fn piece_size(h: &Handles) -> usize {
    [usize::MAX, 1, 23, 4099][h.settings.variant(4) as usize]
}

unsafe fn compress(h: &mut Handles, src: *const u8, n: usize, sink: &mut Sink) -> Outcome {
    ok(unsafe { qic_compress(&h.options, src, n, sink.bytes, sink.capacity, &mut sink.size) })
}

unsafe fn decompress(h: &mut Handles, (src, size): Source, dst: *mut u8, n: usize) -> Outcome {
    let mut content = Sink { bytes: dst, capacity: n, size: 0 };
    content.append(|dst, room, size_out| unsafe {
        qic_decompress(&h.options, src, size, dst, room, size_out)
    })?;
    exactly(n, &content)
}

type Feed<T> = unsafe extern "C" fn(
    *mut T,
    *const u8,
    usize,
    *mut usize,
    *mut *const u8,
    *mut usize,
) -> qic_status;

unsafe fn feed_all<T>(
    feed: Feed<T>,
    handle: *mut T,
    (src, size): Source,
    piece: usize,
    sink: &mut Sink,
) -> Outcome {
    let mut done = 0;
    loop {
        let (mut taken, mut lent, mut lent_size) = (0, null(), 0);
        let (rest, offered) = (src.wrapping_add(done), piece.min(size - done));
        ok(unsafe { feed(handle, rest, offered, &mut taken, &mut lent, &mut lent_size) })?;
        assert!(taken > 0 || lent_size > 0 || offered == 0, "no progress");
        unsafe { sink.copy(lent, lent_size) };
        done += taken;
        if done == size {
            return Ok(());
        }
    }
}

unsafe fn feed_compressor(h: &mut Handles, src: *const u8, n: usize, sink: &mut Sink) -> Outcome {
    let (compressor, mut lent, mut size) = (h.compressor()?, null(), 0);
    unsafe {
        let fed = feed_all(qic_compressor_feed, compressor, (src, n), piece_size(h), sink);
        let finished = ok(qic_compressor_finish(compressor, &mut lent, &mut size));
        assert!(fed.is_ok() || fed == finished, "the first error sticks");
        sink.copy(lent, size);
        finished.and(sink.end())
    }
}

unsafe fn feed_decompressor(h: &mut Handles, src: Source, dst: *mut u8, n: usize) -> Outcome {
    let (decompressor, mut content) =
        (h.decompressor()?, Sink { bytes: dst, capacity: n, size: 0 });
    unsafe {
        let fed = feed_all(qic_decompressor_feed, decompressor, src, piece_size(h), &mut content);
        let ended = qic_decompressor_ended(decompressor) == 1;
        let finished = ok(qic_decompressor_finish(decompressor));
        assert!(fed.is_ok() || fed == finished, "the first error sticks");
        assert_eq!(ended, finished.is_ok());
        finished.and(exactly(n, &content))
    }
}

unsafe fn link_chunks(h: &mut Handles, src: *const u8, n: usize, sink: &mut Sink) -> Outcome {
    let (compressor, mut chain, mut done) = (h.compressor()?, 0, 0);
    // Three chunks, so that short content has a chain too.
    let step = n.div_ceil(3).min(QIC_MAX_CHUNK_CONTENT as usize);
    loop {
        let (content, size, start) = (src.wrapping_add(done), step.min(n - done), sink.size);
        sink.append(|dst, room, written| unsafe {
            qic_compressor_chunk(compressor, content, size, dst, room, written)
        })?;
        done += size;
        if sink.end().is_ok() {
            ok(unsafe {
                qic_chunk_link(
                    &mut chain,
                    sink.bytes.add(start),
                    sink.size - start,
                    (done == n).into(),
                )
            })?;
        }
        if done == n {
            return sink.end();
        }
    }
}

unsafe fn follow_chunks(
    h: &mut Handles,
    (mut src, mut left): Source,
    dst: *mut u8,
    n: usize,
) -> Outcome {
    let (decompressor, mut chain) = (h.decompressor()?, 0);
    let mut content = Sink { bytes: dst, capacity: n, size: 0 };
    loop {
        let mut size = 0;
        ok(unsafe { qic_chunk_follow(&mut chain, src, left, &mut size, &mut 0) })?;
        content.append(|dst, room, written| unsafe {
            qic_decompressor_chunk(decompressor, src, size.min(left), dst, room, written)
        })?;
        (src, left) = (src.wrapping_add(size), left - size);
        if chain == 0 {
            return if left == 0 { exactly(n, &content) } else { Err(QIC_ERR_CORRUPT) };
        }
    }
}
