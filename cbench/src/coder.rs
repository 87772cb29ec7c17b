//! Coders behind the interface of `cbench/c/coder.h`, and what they code.

use crate::library;
use anyhow::{Context, Result, ensure};
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::{self, NonNull};

pub const LEVEL_DEFAULT: i32 = 0;
pub const LEVEL_FAST: i32 = 1;
pub const LEVEL_BEST: i32 = 2;

const PACKET_SLACK: usize = 16;

/// Data to be coded as one packet or several.
#[derive(Clone)]
pub struct Input {
    pub data: Vec<u8>,
    /// For bins, the context of each; else empty.
    contexts: Vec<u16>,
    pub context_count: u32,
    /// Each packet holds this many bytes of `data`, the last perhaps fewer.
    pub packet_length: usize,
}

impl Input {
    pub fn bytes(data: Vec<u8>) -> Self {
        Self { data, contexts: Vec::new(), context_count: 1, packet_length: usize::MAX }
    }

    pub fn values(values: &[u32]) -> Self {
        Self::bytes(values.iter().flat_map(|value| value.to_ne_bytes()).collect())
    }

    pub fn bins(contexts: Vec<u16>, bins: Vec<u8>, context_count: u32) -> Self {
        assert_eq!(contexts.len(), bins.len());
        assert!(contexts.iter().all(|&context| u32::from(context) < context_count));
        Self { contexts, context_count, ..Self::bytes(bins) }
    }

    pub fn signed(contexts: Vec<u16>, values: &[i32], context_count: u32) -> Self {
        assert_eq!(contexts.len(), values.len());
        let data = values.iter().flat_map(|value| value.to_ne_bytes()).collect();
        Self { contexts, context_count, ..Self::bytes(data) }
    }

    /// How many bins or values it has, or else bytes.
    pub fn units(&self) -> usize {
        if self.contexts.is_empty() { self.data.len() } else { self.contexts.len() }
    }

    pub fn contexts(&self) -> &[u16] {
        &self.contexts
    }

    fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        let (size, step) = (self.data.len(), self.packet_length);
        (0..size).step_by(step).map(move |start| start..start + step.min(size - start))
    }

    fn contexts_from(&self, start: usize) -> *const u16 {
        if self.contexts.is_empty() { ptr::null() } else { self.contexts[start..].as_ptr() }
    }
}

/// The coded form of an input.
pub struct Packets {
    buffer: Vec<u8>,
    places: Vec<Range<usize>>,
}

impl Packets {
    pub fn room_for(input: &Input) -> Self {
        /// Above what rANS of order 1 asks for its tables.
        const HEADROOM: usize = 1 << 18;
        let count = input.pieces().count();
        Self {
            buffer: vec![0; 2 * input.data.len() + 4 * PACKET_SLACK * count + HEADROOM],
            places: Vec::with_capacity(count),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.places.iter().map(|place| &self.buffer[place.clone()])
    }
}

#[repr(C)]
struct Calls {
    open: unsafe extern "C" fn(i32, u32) -> *mut c_void,
    close: unsafe extern "C" fn(*mut c_void),
    restart: Option<unsafe extern "C" fn(*mut c_void)>,
    encode:
        unsafe extern "C" fn(*mut c_void, *const u16, *const u8, usize, *mut u8, usize) -> usize,
    decode:
        unsafe extern "C" fn(*mut c_void, *const u16, *const u8, usize, *mut u8, usize) -> c_int,
}

#[derive(Clone, Copy)]
pub struct Coder {
    pub name: &'static str,
    calls: &'static Calls,
    setting: i32,
}

impl Coder {
    /// The `const coder` called `symbol` in `cbench/c/DRIVER.c`, to be opened with `setting`.
    pub fn load(name: &'static str, driver: &str, symbol: &str, setting: i32) -> Result<Self> {
        let calls = unsafe { &*library::symbol::<*const Calls>(driver, symbol)? };
        Ok(Self { name, calls, setting })
    }

    pub fn open(self, context_count: u32) -> Result<Instance> {
        let state = NonNull::new(unsafe { (self.calls.open)(self.setting, context_count) });
        Ok(Instance { coder: self, state: state.context(format!("cannot open {}", self.name))? })
    }
}

/// A coder's encoder and decoder, used again and again.
pub struct Instance {
    coder: Coder,
    state: NonNull<c_void>,
}

impl Instance {
    /// Forgets the state that carries over from packet to packet.
    pub fn restart(&mut self) {
        if let Some(restart) = self.coder.calls.restart {
            unsafe { restart(self.state.as_ptr()) }
        }
    }

    pub fn encode(&mut self, input: &Input, packets: &mut Packets) -> Result<()> {
        packets.places.clear();
        let mut start = 0;
        for piece in input.pieces() {
            let contexts = input.contexts_from(piece.start);
            let (data, room) = (&input.data[piece], &mut packets.buffer[start..]);
            let capacity = room.len() - PACKET_SLACK;
            let (state, packet) = (self.state.as_ptr(), room.as_mut_ptr());
            let encode = self.coder.calls.encode;
            let size =
                unsafe { encode(state, contexts, data.as_ptr(), data.len(), packet, capacity) };
            ensure!(size <= capacity, "{} failed to encode", self.coder.name);
            packets.places.push(start..start + size);
            start += size + PACKET_SLACK;
        }
        Ok(())
    }

    /// Reads only the contexts and the lengths of `input`.
    pub fn decode(&mut self, input: &Input, packets: &Packets, output: &mut [u8]) -> Result<()> {
        for (piece, place) in input.pieces().zip(&packets.places) {
            let contexts = input.contexts_from(piece.start);
            let (data, packet) = (&mut output[piece], packets.buffer[place.start..].as_ptr());
            let (state, decode) = (self.state.as_ptr(), self.coder.calls.decode);
            let status = unsafe {
                decode(state, contexts, packet, place.len(), data.as_mut_ptr(), data.len())
            };
            ensure!(status == 0, "{} failed to decode (status {status})", self.coder.name);
        }
        Ok(())
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        unsafe { (self.coder.calls.close)(self.state.as_ptr()) }
    }
}
