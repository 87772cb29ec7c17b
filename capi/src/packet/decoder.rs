//! Decoders.

use crate::fence::{contain, fence};
use crate::packet::options::{self, qic_options};
use crate::pointers;
use crate::size_t;
use crate::status::{qic_status, status_of};
use qic_core::{Decoder, Result};

/// Reads packets, one after another. One thread at a time may use it.
pub struct qic_decoder {
    pub(crate) core: Decoder,
    /// The cursor for values when there is no memory for the real one.
    pub(crate) closed_state: pointers::ClosedState,
}

/// Reads from the open packet. Any error, a bad pointer too, spoils the packet.
#[inline(always)]
pub(crate) unsafe fn read(
    decoder: *mut qic_decoder,
    body: impl FnOnce(&mut Decoder) -> Result<()>,
) -> qic_status {
    status_of(
        unsafe { core_of(decoder) }
            .and_then(|core| contain(|| body(core)).inspect_err(|&error| core.fail(error))),
    )
}

/// Reads from the open packet in a call that has no status.
#[inline(always)]
pub(crate) unsafe fn get<T: Default>(
    decoder: *mut qic_decoder,
    body: impl FnOnce(&mut Decoder) -> T,
) -> T {
    let mut value = T::default();
    unsafe {
        read(decoder, |core| {
            value = body(core);
            Ok(())
        })
    };
    value
}

/// Runs a call whose failure does not spoil the packet.
pub(crate) unsafe fn control(
    decoder: *mut qic_decoder,
    body: impl FnOnce(&mut Decoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { core_of(decoder) }.and_then(|core| contain(|| body(core))))
}

#[inline(always)]
pub(crate) unsafe fn core_of<'a>(decoder: *mut qic_decoder) -> Result<&'a mut Decoder> {
    pointers::check(decoder, 1).map(|()| unsafe { &mut (*decoder).core })
}

/// Makes a decoder with no packet open. `*decoder` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_new(
    options: *const qic_options,
    decoder: *mut *mut qic_decoder,
) -> qic_status {
    fence(|| unsafe {
        options::create(options, decoder, |options| {
            Ok(qic_decoder { core: Decoder::new(options)?, closed_state: Default::default() })
        })
    })
}

/// Frees a decoder. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_free(decoder: *mut qic_decoder) {
    unsafe { pointers::destroy(decoder) }
}

/// Opens a whole packet of exactly `size` bytes, and drops any that was still open.
/// The bytes are copied, so the caller may reuse them at once.
///
/// With carry, a packet that failed or was dropped unread leaves the decoder without its encoder's
/// state. Then this gives QIC_ERR_STATE until qic_decoder_reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_start(
    decoder: *mut qic_decoder,
    packet: *const u8,
    size: size_t,
) -> qic_status {
    let packet = unsafe { pointers::input(packet, size) };
    unsafe {
        control(decoder, |core| {
            core.start(packet.unwrap_or_default())
                .and(packet.map(drop))
                .inspect_err(|&error| core.fail(error))
        })
    }
}

/// Reads an array of `nbits` bits, and clears the unused bits of its last byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_bits(
    decoder: *mut qic_decoder,
    bits: *mut u8,
    nbits: u64,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            core.decode_bits(pointers::output(bits, pointers::bytes_for_bits(nbits)?)?, nbits)
        })
    }
}

/// Closes the packet and returns its first error, or QIC_ERR_CORRUPT unless exactly all
/// of it was read. A packet has no checksum: damage may also give QIC_OK and wrong values. It may
/// also give QIC_OK if you stop a few values or blocks early, or a few bins under QIC_MODEL_DIRECT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_finish(decoder: *mut qic_decoder) -> qic_status {
    unsafe { control(decoder, Decoder::finish) }
}

/// The open packet's first error so far, for leaving a loop early. After an error the calls for
/// single bins and values return noise that is in range, so a loop that waits for a 0 or a 1 ends.
/// Blocks are then empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_status(decoder: *const qic_decoder) -> qic_status {
    fence(|| unsafe { pointers::borrow(decoder) }?.core.status())
}

/// Drops any open packet and forgets carried state, as for a key frame. A trained model stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_reset(decoder: *mut qic_decoder) -> qic_status {
    let reset = |core: &mut Decoder| {
        core.reset();
        Ok(())
    };
    unsafe { control(decoder, reset) }
}
