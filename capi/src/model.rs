//! Trained models, for short packets under QIC_MODEL_ADAPTIVE; other handles give
//! QIC_ERR_ARGUMENT. Train an encoder with carry = 1, get its model, and set that on both sides.

use crate::decoder::{self, qic_decoder};
use crate::encoder::{self, qic_encoder};
use crate::fence::fence;
use crate::pointers;
use crate::status::qic_status;
use libc::size_t;
use qic_core::{Error, Result, TrainedModel};

/// What the contexts have learnt. Immutable, so threads may share it.
pub struct qic_model {
    core: TrainedModel,
}

/// Makes a model of what the encoder knows now. Without carry, finish forgets it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_get_model(
    encoder: *const qic_encoder,
    model: *mut *mut qic_model,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(model, || {
            Ok(qic_model { core: pointers::borrow(encoder)?.core.trained_model()? })
        })
    })
}

/// The same from a decoder, which knows what its encoder knew at the same bin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_get_model(
    decoder: *const qic_decoder,
    model: *mut *mut qic_model,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(model, || {
            Ok(qic_model { core: pointers::borrow(decoder)?.core.trained_model()? })
        })
    })
}

/// Makes a model from the caller's own histograms, for a handle of any kind with `contexts`
/// contexts. `counts[c * width + i]` says how often context c has the value i, at any scale;
/// `width` is at most 65536. The values are coded under these histograms, which do not adapt. A
/// value that they rule out costs 16 bits or more, and still comes back.
///
/// A histogram is kept exactly within a run of 255 unsigned values, or else in ranges that widen
/// away from zero: centre a wider one on zero. Beyond 255 contexts, like histograms are merged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_from_histograms(
    counts: *const u32,
    contexts: u32,
    width: u32,
    model: *mut *mut qic_model,
) -> qic_status {
    unsafe { of_histograms(counts, [contexts, width], model, TrainedModel::from_histograms) }
}

/// The same for signed values: count i of each histogram is that of the value `least` + i.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_from_signed_histograms(
    counts: *const u32,
    contexts: u32,
    width: u32,
    least: i32,
    model: *mut *mut qic_model,
) -> qic_status {
    let make = |counts: &[u32], width| TrainedModel::from_signed_histograms(counts, width, least);
    unsafe { of_histograms(counts, [contexts, width], model, make) }
}

unsafe fn of_histograms(
    counts: *const u32,
    [contexts, width]: [u32; 2],
    model: *mut *mut qic_model,
    make: impl FnOnce(&[u32], usize) -> Result<TrainedModel>,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(model, || {
            let len = (contexts as usize).checked_mul(width as usize).ok_or(Error::Limit)?;
            Ok(qic_model { core: make(pointers::input(counts, len)?, width as usize)? })
        })
    })
}

/// Copies a model with as many contexts as the encoder has. The open packet starts from it, and
/// so does each later one that has no carried state. QIC_ERR_STATE if the packet has bins already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_set_model(
    encoder: *mut qic_encoder,
    model: *const qic_model,
) -> qic_status {
    unsafe {
        encoder::control(encoder, |core| core.set_trained_model(&pointers::borrow(model)?.core))
    }
}

/// The same for a decoder, between packets or before a packet's first bin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_set_model(
    decoder: *mut qic_decoder,
    model: *const qic_model,
) -> qic_status {
    unsafe {
        decoder::control(decoder, |core| core.set_trained_model(&pointers::borrow(model)?.core))
    }
}

/// Writes a model with a version and a checksum: 20 bytes, and 16 for each context that was used.
/// Sets `*size` to that, also with QIC_ERR_BUFFER; so (NULL, 0) asks for the size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_save(
    model: *const qic_model,
    dst: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let size = pointers::result(size, 0)?;
        let model = &pointers::borrow(model)?.core;
        let needed = model.saved_size();
        *size = needed;
        if capacity < needed {
            return Err(Error::Buffer { needed });
        }
        model.save(pointers::output(dst, needed)?).map(drop)
    })
}

/// Reads exactly what qic_model_save wrote. Damage is QIC_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_load(
    src: *const u8,
    size: size_t,
    model: *mut *mut qic_model,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(model, || {
            Ok(qic_model { core: TrainedModel::load(pointers::input(src, size)?)? })
        })
    })
}

/// Frees a model. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_free(model: *mut qic_model) {
    unsafe { pointers::destroy(model) }
}
