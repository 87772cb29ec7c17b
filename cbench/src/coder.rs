//! Coders behind the interface of `cbench/c/coder.h`, and what they code.

use crate::library;
use anyhow::{Context, Result, ensure};
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::NonNull;

pub const LEVEL_DEFAULT: i32 = 0;
pub const LEVEL_FAST: i32 = 1;
pub const LEVEL_BEST: i32 = 2;

const PACKET_SLACK: usize = 16;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Plane {
    width: u32,
    height: u32,
}

impl Plane {
    pub fn new(width: usize, height: usize) -> Result<Self> {
        ensure!((2..=1 << 16).contains(&width), "the test codecs take rows of 2 to 65536 bytes");
        ensure!(height > 0, "the height is 0");
        Ok(Self { width: width as u32, height: height.try_into()? })
    }

    pub fn area(&self) -> usize {
        self.width as usize * self.height as usize
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct BlockShape {
    width: u16,
    height: u16,
    pub context: u32,
}

impl BlockShape {
    pub fn new(width: u16, height: u16, context: u32) -> Self {
        Self { width, height, context }
    }

    pub fn area(&self) -> usize {
        usize::from(self.width) * usize::from(self.height)
    }
}

#[repr(C)]
struct Layout {
    contexts: *const u16,
    planes: *const Plane,
    start: usize,
    blocks: *const BlockShape,
    block_count: usize,
    overwrites: c_int,
}

/// Data to be coded as one packet or several.
#[derive(Clone, Default)]
pub struct Input {
    pub data: Vec<u8>,
    /// How many values, pixels or non-zero coefficients it has, or else bytes.
    pub units: usize,
    /// Each packet holds this many bytes of `data`, the last perhaps fewer.
    pub packet_length: usize,
    /// The coders keep their state from the input before.
    pub follows: bool,
    contexts: Vec<u16>,
    planes: Vec<Plane>,
    blocks: Vec<BlockShape>,
}

impl Input {
    pub fn bytes(data: Vec<u8>) -> Self {
        let units = data.len();
        Self { data, units, packet_length: usize::MAX, ..Self::default() }
    }

    pub fn values(values: &[u32]) -> Self {
        Self::bytes(values.iter().flat_map(|value| value.to_ne_bytes()).collect())
    }

    pub fn signed(values: &[i32]) -> Self {
        let data = values.iter().flat_map(|value| value.to_ne_bytes()).collect();
        Self { units: values.len(), ..Self::bytes(data) }
    }

    /// For one packet.
    pub fn under_contexts(contexts: Vec<u16>, values: &[i32]) -> Self {
        assert_eq!(contexts.len(), values.len());
        Self { contexts, ..Self::signed(values) }
    }

    /// One plane, or frames of several with a packet for each.
    pub fn image(data: Vec<u8>, planes: &[Plane], units: usize) -> Self {
        Self { units, planes: planes.into(), ..Self::bytes(data) }
    }

    /// For one packet.
    pub fn blocks16(blocks: Vec<BlockShape>, coefficients: &[i16]) -> Self {
        Self::of_blocks(blocks, coefficients.iter().map(|value| value.to_ne_bytes()).collect())
    }

    pub fn blocks32(blocks: Vec<BlockShape>, coefficients: &[i32]) -> Self {
        Self::of_blocks(blocks, coefficients.iter().map(|value| value.to_ne_bytes()).collect())
    }

    fn of_blocks<const N: usize>(blocks: Vec<BlockShape>, coefficients: Vec<[u8; N]>) -> Self {
        assert_eq!(blocks.iter().map(BlockShape::area).sum::<usize>(), coefficients.len());
        let units = coefficients.iter().filter(|&&bytes| bytes != [0; N]).count();
        Self { units, blocks, ..Self::bytes(coefficients.into_flattened()) }
    }

    pub fn has_blocks(&self) -> bool {
        !self.blocks.is_empty()
    }

    fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        let (size, step) = (self.data.len(), self.packet_length);
        (0..size).step_by(step).map(move |start| start..start + step.min(size - start))
    }

    fn layout(&self, start: usize) -> Layout {
        let start = if self.planes.len() > 1 { 0 } else { start };
        Layout {
            contexts: self.contexts.as_ptr(),
            planes: self.planes.as_ptr(),
            start,
            blocks: self.blocks.as_ptr(),
            block_count: self.blocks.len(),
            overwrites: 0,
        }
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

    pub fn of_one(mut buffer: Vec<u8>) -> Self {
        let place = 0..buffer.len();
        buffer.extend([0; PACKET_SLACK]);
        Self { buffer, places: vec![place] }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.places.iter().map(|place| &self.buffer[place.clone()])
    }
}

#[repr(C)]
struct Calls {
    open: unsafe extern "C" fn(i32) -> *mut c_void,
    close: unsafe extern "C" fn(*mut c_void),
    restart: Option<unsafe extern "C" fn(*mut c_void)>,
    encode: unsafe extern "C" fn(*mut c_void, &Layout, *const u8, usize, *mut u8, usize) -> usize,
    decode: unsafe extern "C" fn(*mut c_void, &Layout, *const u8, usize, *mut u8, usize) -> c_int,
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

    pub fn open(self) -> Result<Instance> {
        let state = NonNull::new(unsafe { (self.calls.open)(self.setting) });
        Ok(Instance { coder: self, state: state.context(format!("cannot open {}", self.name))? })
    }
}

/// A coder's encoder and decoder, used again and again.
pub struct Instance {
    coder: Coder,
    state: NonNull<c_void>,
}

impl Instance {
    /// Forgets the state that carries over from packet to packet, unless `input` needs it.
    pub fn prepare(&mut self, input: &Input) {
        if let Some(restart) = self.coder.calls.restart.filter(|_| !input.follows) {
            unsafe { restart(self.state.as_ptr()) }
        }
    }

    pub fn encode(&mut self, input: &Input, packets: &mut Packets) -> Result<()> {
        packets.places.clear();
        let mut start = 0;
        for piece in input.pieces() {
            let layout = input.layout(piece.start);
            let (data, room) = (&input.data[piece], &mut packets.buffer[start..]);
            let capacity = room.len() - PACKET_SLACK;
            let (state, packet) = (self.state.as_ptr(), room.as_mut_ptr());
            let encode = self.coder.calls.encode;
            let size =
                unsafe { encode(state, &layout, data.as_ptr(), data.len(), packet, capacity) };
            ensure!(size <= capacity, "{} failed to encode", self.coder.name);
            packets.places.push(start..start + size);
            start += size + PACKET_SLACK;
        }
        Ok(())
    }

    /// Reads only the layout and the lengths of `input`.
    pub fn decode(&mut self, input: &Input, packets: &Packets, output: &mut [u8]) -> Result<()> {
        self.decode_into(input, packets, output, false)
    }

    /// If it `overwrites`, each block goes to the start of `output`, which so stays in the cache.
    pub fn decode_into(
        &mut self,
        input: &Input,
        packets: &Packets,
        output: &mut [u8],
        overwrites: bool,
    ) -> Result<()> {
        for (piece, place) in input.pieces().zip(&packets.places) {
            let layout = Layout { overwrites: overwrites.into(), ..input.layout(piece.start) };
            let (data, packet) = (&mut output[piece], packets.buffer[place.start..].as_ptr());
            let (state, decode) = (self.state.as_ptr(), self.coder.calls.decode);
            let status = unsafe {
                decode(state, &layout, packet, place.len(), data.as_mut_ptr(), data.len())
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
