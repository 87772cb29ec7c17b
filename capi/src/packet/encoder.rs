//! Encoders.

use crate::fence::{contain, fence};
use crate::packet::options::{self, qic_options};
use crate::pointers;
use crate::size_t;
use crate::status::{qic_status, status_of};
use qic_core::{Encoder, Error, Result};

/// Builds packets, one after another. One thread at a time may use it.
pub struct qic_encoder {
    pub(crate) core: Encoder,
    /// The cursor for values when there is no memory for the real one.
    pub(crate) closed_state: pointers::ClosedState,
}

/// Adds to the open packet. Any error, a bad pointer too, spoils the packet, so that
/// `finish` never passes off a packet with an item missing. One that has ended is left whole.
#[inline(always)]
pub(crate) unsafe fn add(
    encoder: *mut qic_encoder,
    body: impl FnOnce(&mut Encoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { core_of(encoder) }.and_then(|core| {
        contain(|| body(core)).inspect_err(|&error| {
            if error != Error::State {
                core.fail(error);
            }
        })
    }))
}

/// Adds to the open packet in a call that has no status.
#[inline(always)]
pub(crate) unsafe fn put(encoder: *mut qic_encoder, body: impl FnOnce(&mut Encoder)) {
    unsafe {
        add(encoder, |core| {
            body(core);
            Ok(())
        })
    };
}

/// Runs a call whose failure does not spoil the packet.
pub(crate) unsafe fn control(
    encoder: *mut qic_encoder,
    body: impl FnOnce(&mut Encoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { core_of(encoder) }.and_then(|core| contain(|| body(core))))
}

#[inline(always)]
pub(crate) unsafe fn core_of<'a>(encoder: *mut qic_encoder) -> Result<&'a mut Encoder> {
    pointers::check(encoder, 1).map(|()| unsafe { &mut (*encoder).core })
}

/// Makes an encoder with an empty packet open. `*encoder` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_new(
    options: *const qic_options,
    encoder: *mut *mut qic_encoder,
) -> qic_status {
    fence(|| unsafe {
        options::create(options, encoder, |options| {
            Ok(qic_encoder { core: Encoder::new(options)?, closed_state: Default::default() })
        })
    })
}

/// Frees an encoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_free(encoder: *mut qic_encoder) {
    unsafe { pointers::destroy(encoder) }
}

/// Adds an array of `nbits` bits of any density. The unused bits of its last byte are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_bits(
    encoder: *mut qic_encoder,
    bits: *const u8,
    nbits: u64,
) -> qic_status {
    unsafe {
        add(encoder, |core| {
            core.encode_bits(pointers::input(bits, pointers::bytes_for_bits(nbits)?)?, nbits)
        })
    }
}

/// Ends the packet, copies it to `packet`, sets `*size` and opens the next one, also
/// after an error. The first error of any call that added to the packet comes out here.
///
/// With too little room it returns QIC_ERR_BUFFER, sets `*size` to what it needs and keeps
/// the packet, ended, for another call; so (NULL, 0) asks for the size. A packet with nothing in
/// it has size 0, which always fits.
///
/// Any other error drops the packet. If state had been carried into it, the decoder could not
/// follow the next one: so later packets give QIC_ERR_STATE until qic_encoder_reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_finish(
    encoder: *mut qic_encoder,
    packet: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> qic_status {
    let size = unsafe { pointers::result(size, 0) };
    let copy = |core: &mut Encoder| {
        let size = size?;
        if packet.is_null() && capacity > 0 {
            return Err(Error::Argument);
        }
        let bytes = core.packet()?;
        *size = bytes.len();
        unsafe { pointers::copy_out(bytes, packet, capacity) }
    };
    let finish = |core: &mut Encoder| {
        let copied = contain(|| copy(core));
        match copied {
            Ok(()) => core.next_packet(),
            Err(Error::Buffer { .. }) => {}
            Err(error) => {
                core.fail(error);
                core.next_packet();
            }
        }
        copied
    };
    unsafe { control(encoder, finish) }
}

/// The most bytes that a packet can take with these options, whatever its data and model; 0 for bad
/// options or if that does not fit size_t. Add up the packet's items like this; others are not
/// covered.
/// `bins`: 1 for each bin under a context, and 8 for each call of qic_encode_bin_prob.
/// `values`: 1 for each value, and width * height + 1 for each block.
/// `bits`: all bypass bits, log2(n) rounded up for each uniform value, and 64 plus the length in
/// bits for each array of qic_encode_bits or qic_encode_symbols8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_packet_bound(
    options: *const qic_options,
    bins: u64,
    values: u64,
    bits: u64,
) -> size_t {
    let bound = |options: &_| qic_core::packet_bound(options, bins, values, bits);
    contain(|| unsafe { options::with(options, bound) }).unwrap_or(0)
}

/// Drops the open packet and forgets carried state, as for a key frame. A trained model stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_reset(encoder: *mut qic_encoder) -> qic_status {
    let reset = |core: &mut Encoder| {
        core.reset();
        Ok(())
    };
    unsafe { control(encoder, reset) }
}
