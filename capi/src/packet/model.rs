//! Models to start from, for short packets, and state that moves between handles. Train an
//! encoder, get its model, and set that on both sides. Under QIC_MODEL_COUNTED there is nothing to
//! train, get or copy (QIC_ERR_ARGUMENT), and only a model with values or blocks can be set.

use crate::fence::fence;
use crate::packet::decoder::{self, qic_decoder};
use crate::packet::encoder::{self, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::{QIC_ERR_ARGUMENT, qic_status};
use qic_core::{Decoder, Encoder, Error, Result, TrainedModel};

/// What the contexts have learnt. Immutable, so threads may share it.
pub struct qic_model {
    core: TrainedModel,
}

/// From now on qic_encoder_get_model gives a summary of all blocks, values and bins that were coded,
/// across packets and resets, in which a context counts for less if its statistics varied from
/// packet to packet. Code typical packets of the size that the model is for. The encoder gets a few
/// times slower, and writes the same bytes. A second call starts the summary anew; under a
/// checkpoint it is QIC_ERR_STATE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_train(encoder: *mut qic_encoder) -> qic_status {
    unsafe { encoder::control(encoder, Encoder::train) }
}

/// After qic_encoder_train, makes a model of the summary. Otherwise it makes one of the contexts'
/// present state, which finish clears unless options.carry is set. A model with bins from a
/// QIC_MODEL_DIRECT handle cannot be set on a QIC_MODEL_ADAPTIVE one (QIC_ERR_ARGUMENT).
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

/// The same from a decoder, which knows what its encoder knew at the same place in the packet.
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

/// Makes a model of bins from a codec's own table. Each of the `contexts` has a probability that a
/// bin is one, from 0 to QIC_PROB_ONE, and a confidence: the number of bins that this counts as.
/// 0 means no knowledge, 8 to 32 suits the first states of CABAC or MQ, and 512 is the most that counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_model_from_probabilities(
    probabilities: *const u32,
    confidences: *const u32,
    contexts: u32,
    model: *mut *mut qic_model,
) -> qic_status {
    fence(|| unsafe {
        pointers::create(model, || {
            let [probabilities, confidences] =
                [probabilities, confidences].map(|table| pointers::input(table, contexts as usize));
            Ok(qic_model { core: TrainedModel::from_probabilities(probabilities?, confidences?)? })
        })
    })
}

/// Makes a model from the caller's own histograms, for a handle of any kind with `contexts`
/// contexts. `counts[c * width + i]` says how often context c has the value i, at any scale;
/// `width` is at most 65536. The values are coded under these histograms, which do not adapt. A
/// value that they rule out costs 16 bits or more, and still comes back.
///
/// A histogram that spans at most 255 consecutive unsigned values is stored exactly. A wider one is
/// stored in buckets that get coarser away from zero, so offset your values to put its peak at
/// zero. With more than 255 contexts, similar histograms are merged.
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
/// so does each later one that has no carried state. QIC_ERR_STATE if the packet has blocks, values
/// or bins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_set_model(
    encoder: *mut qic_encoder,
    model: *const qic_model,
) -> qic_status {
    unsafe {
        encoder::control(encoder, |core| core.set_trained_model(&pointers::borrow(model)?.core))
    }
}

/// The same for a decoder, between packets or before a packet's first block, value or bin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_set_model(
    decoder: *mut qic_decoder,
    model: *const qic_model,
) -> qic_status {
    unsafe {
        decoder::control(decoder, |core| core.set_trained_model(&pointers::borrow(model)?.core))
    }
}

/// Removes any model and forgets carried state. Call it before the packet's first block, value or
/// bin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_clear_model(encoder: *mut qic_encoder) -> qic_status {
    unsafe { encoder::control(encoder, Encoder::clear_trained_model) }
}

/// The same for a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_clear_model(decoder: *mut qic_decoder) -> qic_status {
    unsafe { decoder::control(decoder, Decoder::clear_trained_model) }
}

/// Starts the open packet from what another encoder knows now, as if that had been carried here:
/// for wavefronts and frame threads. A reset forgets it, and so does finish without carry. The two
/// need the same options.contexts and options.model, and the same qic_model or none, or it is
/// QIC_ERR_ARGUMENT. No other thread may use `source` meanwhile. Its time grows with the contexts
/// in use. Call it before the packet's first block, value or bin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_copy_state(
    encoder: *mut qic_encoder,
    source: *const qic_encoder,
) -> qic_status {
    if std::ptr::eq(encoder, source) {
        return QIC_ERR_ARGUMENT;
    }
    unsafe { encoder::control(encoder, |core| core.copy_state(&pointers::borrow(source)?.core)) }
}

/// The same for a decoder. `source` must have read exactly the items that the encoder's source had
/// been given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decoder_copy_state(
    decoder: *mut qic_decoder,
    source: *const qic_decoder,
) -> qic_status {
    if std::ptr::eq(decoder, source) {
        return QIC_ERR_ARGUMENT;
    }
    unsafe { decoder::control(decoder, |core| core.copy_state(&pointers::borrow(source)?.core)) }
}

/// Writes a model with a version and a checksum: up to 16 bytes for each context that was used, and
/// 36 more for each size of block in that context. Values and blocks each add at most a few dozen
/// tables of about 500 bytes. A model that knows blocks cannot be loaded by a release before 1.2.
/// Sets `*size` to its size, also with QIC_ERR_BUFFER; so (NULL, 0) asks for the size.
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
