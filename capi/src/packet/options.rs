//! Options.

use crate::heap::{self, Callbacks};
use crate::pointers;
use crate::size_t;
use qic_core::{ContextModel, Error, Level, Options, Result};
use std::ffi::c_void;

/// Long arrays of bits or symbols are within about 0.25% of their entropy.
pub const QIC_LEVEL_DEFAULT: i32 = 0;
/// Fastest. Usually about 1% larger; more where the statistics drift within an array.
pub const QIC_LEVEL_FAST: i32 = 1;
/// Smallest: long arrays of bits are within about 0.05% of their entropy.
pub const QIC_LEVEL_BEST: i32 = 2;

/// What each context holds is counted and sent with the packet. The fastest to decode, for long
/// packets. Bins want few contexts here; values may have many, and need not be ordered by size.
pub const QIC_MODEL_COUNTED: i32 = 0;
/// Each context learns as it goes: a probability for bins, a magnitude for values. Smaller,
/// especially in short packets.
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
    /// The most bytes that the handle's buffers may hold; beyond comes QIC_ERR_LIMIT. While one grows
    /// its old block is held too, so an allocator may lend up to twice this. Default 0: no cap.
    pub max_memory: size_t,
    /// A QIC_LEVEL_ value. Decoders read every level.
    pub level: i32,
    /// Blocks, values and bins may each use the contexts below this number. Default 1024.
    pub contexts: u32,
    /// A QIC_MODEL_ value, for values and bins. Default QIC_MODEL_COUNTED.
    pub model: i32,
    /// 1: what the contexts learn carries over to the next packet. Not under QIC_MODEL_COUNTED, even
    /// for blocks. Default 0.
    pub carry: u32,
    /// A caller's allocator: give both functions, or neither for malloc and free. The handle and
    /// all that it holds come from `allocate`, which returns `size` bytes aligned to 8, or NULL for
    /// QIC_ERR_MEMORY. They run only within calls on the handle, on the caller's thread, and must
    /// return without using it. A qic_model is an object of its own, and always uses malloc.
    pub allocate: Option<unsafe extern "C" fn(opaque: *mut c_void, size: size_t) -> *mut c_void>,
    /// Takes back a block from `allocate`, never NULL.
    pub deallocate: Option<unsafe extern "C" fn(opaque: *mut c_void, block: *mut c_void)>,
    /// Passed to both. What it points to must outlive the handle.
    pub opaque: *mut c_void,
}

/// Makes a handle under the options at `pointer`, as [`pointers::create`] does.
pub(crate) unsafe fn create<T>(
    pointer: *const qic_options,
    place: *mut *mut T,
    make: impl FnOnce(&Options) -> Result<T>,
) -> Result<()> {
    unsafe { pointers::result(place, std::ptr::null_mut()) }?;
    let (mut options, callbacks) = unsafe { read(pointer) }?;
    unsafe {
        pointers::create_on(callbacks, place, |heap| {
            options.heap = heap;
            make(&options)
        })
    }
}

/// Runs a call that takes options and keeps no handle.
pub(crate) unsafe fn with(
    pointer: *const qic_options,
    body: impl FnOnce(&Options) -> Result<usize>,
) -> Result<usize> {
    let (mut options, callbacks) = unsafe { read(pointer) }?;
    options.heap = unsafe { heap::of(&callbacks) };
    body(&options)
}

/// The core's options for a C pointer, which may be NULL.
unsafe fn read(pointer: *const qic_options) -> Result<(Options, Option<Callbacks>)> {
    /// Far more than the struct will ever need: a larger size was never initialised.
    const MAX_SIZE: usize = 1024;
    const SIZE_IN_1_0: usize = std::mem::offset_of!(qic_options, allocate);
    let mut options = Options::default();
    if pointer.is_null() {
        return Ok((options, None));
    }
    let size = *unsafe { pointers::borrow(pointer.cast::<size_t>()) }?;
    if !(SIZE_IN_1_0..=MAX_SIZE).contains(&size) {
        return Err(Error::Argument);
    }
    let known =
        if size < size_of::<qic_options>() { SIZE_IN_1_0 } else { size_of::<qic_options>() };
    // Fields of a later release are fine as long as they ask for nothing.
    let bytes = unsafe { pointers::input(pointer.cast::<u8>(), size) }?;
    if bytes[known..].iter().any(|&byte| byte != 0) {
        return Err(Error::Argument);
    }
    let mut given: qic_options = unsafe { std::mem::zeroed() };
    unsafe { (&raw mut given).cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), known) };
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
    let callbacks = match (given.allocate, given.deallocate) {
        (Some(allocate), Some(deallocate)) => {
            Some(Callbacks { allocate, deallocate, opaque: given.opaque })
        }
        (None, None) => None,
        _ => return Err(Error::Argument),
    };
    Ok((options, callbacks))
}
