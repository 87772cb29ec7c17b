//! The encoder handle.

use crate::fence::{contain, fence};
use crate::options::{self, qic_options};
use crate::pointers;
use crate::status::{qic_status, status_of};
use libc::size_t;
use qic_core::{Encoder, Error, Result};

/// Builds packets, one after another. One thread at a time may use it.
pub struct qic_encoder {
    pub(crate) core: Encoder,
}

/// Adds to the open packet. Any error, a bad pointer too, spoils the packet, so that
/// `finish` never passes off a packet with an item missing.
#[inline(always)]
pub(crate) unsafe fn add(
    encoder: *mut qic_encoder,
    body: impl FnOnce(&mut Encoder) -> Result<()>,
) -> qic_status {
    status_of(unsafe { pointers::borrow_mut(encoder) }.and_then(|handle| {
        contain(|| body(&mut handle.core)).inspect_err(|&error| handle.core.fail(error))
    }))
}

/// Makes an encoder with an empty packet open. `*encoder` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_new(
    options: *const qic_options,
    encoder: *mut *mut qic_encoder,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(encoder, || {
            Ok(qic_encoder { core: Encoder::new(&options::read(options)?)? })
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
/// the packet for another call; so (NULL, 0) asks for the size. An empty packet has size 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_finish(
    encoder: *mut qic_encoder,
    packet: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let size = pointers::result(size, 0);
        let core = &mut pointers::borrow_mut(encoder)?.core;
        let copied = contain(|| {
            let size = size?;
            if packet.is_null() && capacity > 0 {
                return Err(Error::Argument);
            }
            let bytes = core.packet()?;
            *size = bytes.len();
            pointers::copy_out(bytes, packet, capacity)
        });
        match copied {
            Err(Error::Buffer { .. }) => return copied,
            Err(error) => core.fail(error),
            Ok(()) => {}
        }
        core.next_packet();
        copied
    })
}
