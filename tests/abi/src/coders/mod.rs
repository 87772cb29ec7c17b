//! Every coder of the C API behind one pair of calls, so that a kind of fault or a fuzzer is
//! written once and meets them all. The calls allocate nothing of their own.

// The pointers are passed on to the library, under the header's contract.
#![allow(clippy::missing_safety_doc)]

mod blocks;
mod frames;
mod handles;
mod indices;
mod input;
mod items;
mod models;
mod pattern;
mod streams;

pub use handles::{Handles, Settings, TABLE_LENGTH};
pub use input::Input;
pub use items::ITEMS;
pub use models::{MODEL_CONTEXTS, saved_model_in};
pub use pattern::{PATTERNS, Pattern};

use crate::*;
use std::ptr::null_mut;

pub type Outcome<T = ()> = Result<T, qic_status>;

/// A status as a result. One that no input may cause is a panic.
pub fn ok(status: qic_status) -> Outcome {
    assert!((QIC_ERR_VERSION..=QIC_OK).contains(&status), "status {status}");
    if status == QIC_OK { Ok(()) } else { Err(status) }
}

/// Where a stream goes. `size` is also set with `QIC_ERR_BUFFER`.
pub struct Sink {
    pub bytes: *mut u8,
    pub capacity: usize,
    pub size: usize,
}

impl Sink {
    pub fn of(room: &mut [u8]) -> Self {
        let bytes = if room.is_empty() { null_mut() } else { room.as_mut_ptr() };
        Self { bytes, capacity: room.len(), size: 0 }
    }

    /// Lets `write` add to the stream. Out of room it goes on, to learn the size; see `end`.
    fn append(&mut self, write: impl FnOnce(*mut u8, usize, &mut usize) -> qic_status) -> Outcome {
        let (room, mut size) = (self.capacity.saturating_sub(self.size), 0);
        let outcome = ok(write(self.bytes.wrapping_add(self.size), room, &mut size));
        self.size += size;
        if outcome == Err(QIC_ERR_BUFFER) { Ok(()) } else { outcome }
    }

    unsafe fn copy(&mut self, bytes: *const u8, size: usize) {
        if size > 0 && self.size + size <= self.capacity {
            unsafe { self.bytes.add(self.size).copy_from(bytes, size) };
        }
        self.size += size;
    }

    fn end(&self) -> Outcome {
        if self.size <= self.capacity { Ok(()) } else { Err(QIC_ERR_BUFFER) }
    }
}

/// A stream's address and size.
pub type Source = (*const u8, usize);

type Put = unsafe fn(&mut Handles, *const u8, usize) -> Outcome;
type Get = unsafe fn(&mut Handles, *mut u8, usize) -> Outcome;
type Encode = unsafe fn(&mut Handles, *const u8, usize, &mut Sink) -> Outcome;
type Decode = unsafe fn(&mut Handles, Source, *mut u8, usize) -> Outcome;

#[derive(Clone, Copy)]
pub enum Calls {
    /// Adds to the open packet, and reads from it.
    Item(Put, Get),
    Stream(Encode, Decode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Items that take a call for each element or block, and report through finish.
    Values,
    Arrays,
    /// A saved model, and a packet that starts from it.
    Model,
    Frames,
    Indices,
    Pumps,
    Arithmetic,
    Zakharov,
}

pub struct Coder {
    pub name: &'static str,
    pub family: Family,
    pub input: Input,
    pub calls: Calls,
}

pub fn all() -> impl Iterator<Item = &'static Coder> + Clone {
    [ITEMS, models::CODERS, frames::CODERS, indices::CODERS, streams::CODERS].into_iter().flatten()
}

pub fn named(name: &str) -> &'static Coder {
    all().find(|coder| coder.name == name).expect(name)
}

impl Coder {
    /// The typical settings, without the direct model where it changes nothing.
    pub fn settings(&self) -> &'static [Settings] {
        let has_bins = matches!(self.family, Family::Values | Family::Model);
        &Settings::TYPICAL[..if has_bins { 5 } else { 4 }]
    }

    /// The most elements that tests give it.
    pub fn longest(&self) -> usize {
        match (self.family, self.input) {
            (Family::Indices, _) | (_, Input::Path) => TABLE_LENGTH,
            (Family::Arrays | Family::Frames, Input::Bits | Input::Bytes) => 1 << 21,
            _ => input::MIXED_LENGTH,
        }
    }

    /// Codes `n` elements. After `QIC_ERR_BUFFER` the next call must have the same input.
    pub unsafe fn encode(
        &self,
        h: &mut Handles,
        src: *const u8,
        n: usize,
        sink: &mut Sink,
    ) -> Outcome {
        sink.size = 0;
        match self.calls {
            Calls::Stream(encode, _) => unsafe { encode(h, src, n, sink) },
            Calls::Item(put, _) => unsafe {
                let encoder = h.encoder()?;
                let added = if h.packet_kept { Ok(()) } else { put(h, src, n) };
                let finished =
                    ok(qic_encoder_finish(encoder, sink.bytes, sink.capacity, &mut sink.size));
                h.packet_kept = finished == Err(QIC_ERR_BUFFER);
                added.and(finished)
            },
        }
    }

    pub unsafe fn decode(&self, h: &mut Handles, src: Source, dst: *mut u8, n: usize) -> Outcome {
        match self.calls {
            Calls::Stream(_, decode) => unsafe { decode(h, src, dst, n) },
            Calls::Item(_, get) => unsafe {
                let decoder = h.decoder()?;
                let started = ok(qic_decoder_start(decoder, src.0, src.1));
                let read = get(h, dst, n);
                started.and(read).and(ok(qic_decoder_finish(decoder)))
            },
        }
    }

    /// Asks for the size, and then codes into exactly that much room.
    pub fn to_stream(&self, h: &mut Handles, sample: &Sample) -> Outcome<Vec<u8>> {
        let mut sink = Sink::of(&mut []);
        match unsafe { self.encode(h, sample.bytes.as_ptr(), sample.n, &mut sink) } {
            Err(QIC_ERR_BUFFER) => {}
            other => return other.map(|()| Vec::new()),
        }
        let mut stream = vec![0; sink.size];
        sink = Sink::of(&mut stream);
        unsafe { self.encode(h, sample.bytes.as_ptr(), sample.n, &mut sink) }?;
        assert_eq!(sink.size, stream.len(), "{}", self.name);
        Ok(stream)
    }

    pub fn to_sample(&self, h: &mut Handles, stream: &[u8], n: usize) -> Outcome<Sample> {
        let mut bytes = vec![0xA5; self.input.size(n, h.settings)];
        unsafe { self.decode(h, (stream.as_ptr(), stream.len()), bytes.as_mut_ptr(), n) }?;
        Ok(Sample { n, bytes })
    }

    /// Returns the stream, which must give the sample back.
    pub fn round_trip(&self, h: &mut Handles, sample: &Sample) -> Vec<u8> {
        let case = (self.name, sample.n, h.settings);
        let stream =
            self.to_stream(h, sample).unwrap_or_else(|status| panic!("{case:?}: {status}"));
        let back = self.to_sample(h, &stream, sample.n);
        assert!(back.as_ref() == Ok(sample), "{case:?}: {:?}", back.err());
        stream
    }

    /// Up to `n` elements, as many as it takes.
    pub fn sample(&self, pattern: Pattern, n: usize, settings: Settings) -> Sample {
        self.input.sample(&pattern.values(n.min(self.longest()), n as u64), settings)
    }
}

/// `n` elements as C has them. The allocator aligns a block for any type that fits in it.
#[derive(Clone, PartialEq, Eq)]
pub struct Sample {
    pub n: usize,
    pub bytes: Vec<u8>,
}
