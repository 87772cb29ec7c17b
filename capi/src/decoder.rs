//! The decoder handle.

use crate::fence::{contain, fence};
use crate::options::{self, qic_options};
use crate::pointers;
use crate::status::{qic_status, status_of};
use libc::size_t;
use qic_core::{Decoder, Result};

/// Reads packets, one after another. One thread at a time may use it.
pub struct qic_decoder {
    pub(crate) core: Decoder,
}

/// Reads from the open packet. Any error, a bad pointer too, spoils the packet.
#[inline(always)]
pub(crate) unsafe fn read(
    decoder: *mut qic_decoder,
    body: impl FnOnce(&mut Decoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { pointers::borrow_mut(decoder) }.and_then(|handle| {
        contain(|| body(&mut handle.core)).inspect_err(|&error| handle.core.fail(error))
    }))
}

/// Makes a decoder with no packet open. `*decoder` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_new(
    options: *const qic_options,
    decoder: *mut *mut qic_decoder,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(decoder, || {
            Ok(qic_decoder { core: Decoder::new(&options::read(options)?)? })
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
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_start(
    decoder: *mut qic_decoder,
    packet: *const u8,
    size: size_t,
) -> qic_status {
    unsafe { read(decoder, |core| core.start(pointers::input(packet, size)?)) }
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
/// of it was read. A packet has no checksum: damage may also give QIC_OK and wrong values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_finish(decoder: *mut qic_decoder) -> qic_status {
    fence(|| unsafe { pointers::borrow_mut(decoder) }?.core.finish())
}
