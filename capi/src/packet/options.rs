//! Options.

use crate::pointers;
use libc::size_t;
use qic_core::{ContextModel, Error, Level, Options, Result};

/// Within about 0.25% of the bound.
pub const QIC_LEVEL_DEFAULT: i32 = 0;
/// Fastest, about 1% larger.
pub const QIC_LEVEL_FAST: i32 = 1;
/// Within about 0.05% of the bound.
pub const QIC_LEVEL_BEST: i32 = 2;

/// What each context holds is counted and sent with the packet. The fastest to decode, for long
/// packets. Bins want few contexts here; values may have many, and need not be ordered by size.
pub const QIC_MODEL_COUNTED: i32 = 0;
/// Each context learns as it goes: a probability for bins, a magnitude for values. Smaller, above
/// all in short packets.
pub const QIC_MODEL_ADAPTIVE: i32 = 1;
/// The same, but bins go through a range coder one by one. For a CABAC or MQ port whose packets
/// are under a few kilobytes.
pub const QIC_MODEL_DIRECT: i32 = 2;

/// The most contexts that a handle can have.
pub const QIC_MAX_CONTEXTS: u32 = 16777216;
const _: () = assert!(QIC_MAX_CONTEXTS == qic_core::MAX_CONTEXTS);

/// Settings of a handle. Start from `qic_options options = QIC_OPTIONS_INIT;`, or pass
/// NULL for the defaults. A decoder needs its encoder's contexts, model and carry.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct qic_options {
    /// sizeof(qic_options), so that later releases can add fields.
    pub size: size_t,
    /// The most bytes that the handle may allocate; beyond comes QIC_ERR_LIMIT. Default 0: no cap.
    pub max_memory: size_t,
    /// A QIC_LEVEL_ value. Decoders read every level.
    pub level: i32,
    /// Bins and values may each use the contexts below this number. Default 1024.
    pub contexts: u32,
    /// A QIC_MODEL_ value. Default QIC_MODEL_COUNTED.
    pub model: i32,
    /// 1: what the contexts learn carries over to the next packet; not if counted. Default 0.
    pub carry: u32,
}

/// The core's options for a C pointer, which may be NULL.
pub(crate) unsafe fn read(pointer: *const qic_options) -> Result<Options> {
    /// Far more than the struct will ever need: a larger size was never initialised.
    const MAX_SIZE: usize = 1024;
    let mut options = Options::default();
    if pointer.is_null() {
        return Ok(options);
    }
    let size = *unsafe { pointers::borrow(pointer.cast::<size_t>()) }?;
    if !(size_of::<qic_options>()..=MAX_SIZE).contains(&size) {
        return Err(Error::Argument);
    }
    // Fields of a later release are fine as long as they ask for nothing.
    let bytes = unsafe { pointers::input(pointer.cast::<u8>(), size) }?;
    if bytes[size_of::<qic_options>()..].iter().any(|&byte| byte != 0) {
        return Err(Error::Argument);
    }
    let given = unsafe { pointers::borrow(pointer) }?;
    options.level = match given.level {
        QIC_LEVEL_DEFAULT => Level::Default,
        QIC_LEVEL_FAST => Level::Fast,
        QIC_LEVEL_BEST => Level::Best,
        _ => return Err(Error::Argument),
    };
    options.model = match given.model {
        QIC_MODEL_COUNTED => ContextModel::Counted,
        QIC_MODEL_ADAPTIVE => ContextModel::Adaptive,
        QIC_MODEL_DIRECT => ContextModel::Direct,
        _ => return Err(Error::Argument),
    };
    options.carry = match given.carry {
        0 | 1 => given.carry == 1,
        _ => return Err(Error::Argument),
    };
    options.contexts = given.contexts;
    options.max_memory = (given.max_memory != 0).then_some(given.max_memory);
    Ok(options)
}
