//! Frames as streams.

use crate::fence::{contain, fence};
use crate::packet::options::{self, qic_options};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::Result;
use qic_core::frame::{Compressor, Decompressor};

/// Writes frames piece by piece, in constant memory. One thread at a time may use it.
pub struct qic_compressor {
    pub(super) core: Compressor,
}

/// Reads frames piece by piece, in constant memory. One thread at a time may use it.
pub struct qic_decompressor {
    pub(super) core: Decompressor,
}

/// The outputs of a call that lends bytes. They are defined whatever else goes wrong.
struct Output<'a> {
    bytes: &'a mut *const u8,
    size: &'a mut usize,
}

impl Output<'_> {
    unsafe fn new(bytes: *mut *const u8, size: *mut usize) -> Result<Self> {
        // Never NULL, which memcpy and fwrite do not allow even for no bytes.
        let bytes = unsafe { pointers::result(bytes, c"".as_ptr().cast()) };
        let size = unsafe { pointers::result(size, 0) };
        Ok(Self { bytes: bytes?, size: size? })
    }

    fn set(self, bytes: &[u8]) {
        if !bytes.is_empty() {
            (*self.bytes, *self.size) = (bytes.as_ptr(), bytes.len());
        }
    }
}

/// Makes a compressor with an empty frame open. `*compressor` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compressor_new(
    options: *const qic_options,
    compressor: *mut *mut qic_compressor,
) -> qic_status {
    fence(|| unsafe {
        options::create(options, compressor, |options| {
            Ok(qic_compressor { core: Compressor::new(options)? })
        })
    })
}

/// Frees a compressor. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compressor_free(compressor: *mut qic_compressor) {
    unsafe { pointers::destroy(compressor) }
}

/// Takes `*taken` bytes of content from `src`; call again with the rest. It lends the next
/// `*output_size` bytes of the frame, often none, at `*output` until the handle's next call.
/// Any error spoils the frame. The bytes are those of qic_compress, however the content is cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compressor_feed(
    compressor: *mut qic_compressor,
    src: *const u8,
    size: size_t,
    taken: *mut size_t,
    output: *mut *const u8,
    output_size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let (taken, output) = (pointers::result(taken, 0), Output::new(output, output_size));
        let core = &mut pointers::borrow_mut(compressor)?.core;
        contain(|| {
            let (taken, output) = (taken?, output?);
            let bytes;
            (*taken, bytes) = core.feed(pointers::input(src, size)?)?;
            output.set(bytes);
            Ok(())
        })
        .inspect_err(|&error| core.fail(error))
    })
}

/// Lends the last bytes of the frame, or returns its first error. Either way the next is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_compressor_finish(
    compressor: *mut qic_compressor,
    output: *mut *const u8,
    output_size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let output = Output::new(output, output_size);
        let bytes = pointers::borrow_mut(compressor)?.core.finish()?;
        output?.set(bytes);
        Ok(())
    })
}

/// Makes a decompressor at the start of a frame. `*decompressor` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_new(
    options: *const qic_options,
    decompressor: *mut *mut qic_decompressor,
) -> qic_status {
    fence(|| unsafe {
        options::create(options, decompressor, |options| {
            Ok(qic_decompressor { core: Decompressor::new(options)? })
        })
    })
}

/// Frees a decompressor. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_free(decompressor: *mut qic_decompressor) {
    unsafe { pointers::destroy(decompressor) }
}

/// Takes `*taken` bytes from `src`, never beyond the frame's end; call again with the rest.
/// It lends the next `*output_size` bytes of checked content, often none, at `*output` until
/// the handle's next call. Any error spoils the frame; bytes offered after its end are one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_feed(
    decompressor: *mut qic_decompressor,
    src: *const u8,
    size: size_t,
    taken: *mut size_t,
    output: *mut *const u8,
    output_size: *mut size_t,
) -> qic_status {
    fence(|| unsafe {
        let (taken, output) = (pointers::result(taken, 0), Output::new(output, output_size));
        let core = &mut pointers::borrow_mut(decompressor)?.core;
        contain(|| {
            let (taken, output) = (taken?, output?);
            let bytes;
            (*taken, bytes) = core.feed(pointers::input(src, size)?)?;
            output.set(bytes);
            Ok(())
        })
        .inspect_err(|&error| core.fail(error))
    })
}

/// 1 once the frame's last chunk has been read, else 0. To read frames that follow one
/// another, call qic_decompressor_finish then, and feed on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_ended(decompressor: *const qic_decompressor) -> u32 {
    unsafe { pointers::borrow(decompressor) }.is_ok_and(|handle| handle.core.ended()).into()
}

/// Returns the frame's first error, or QIC_ERR_CORRUPT unless it was read to its end: only
/// QIC_OK here shows that the content is whole. Either way the next frame may begin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decompressor_finish(
    decompressor: *mut qic_decompressor,
) -> qic_status {
    fence(|| unsafe { pointers::borrow_mut(decompressor) }?.core.finish())
}
