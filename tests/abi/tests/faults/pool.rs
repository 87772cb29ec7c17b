//! A caller's allocator, and release 1.0's options, which end before it.

use crate::allocator::watch;
use crate::for_each_coder;
use crate::trip::{SIDES, Trip};
use qic_abi_tests::coders::*;
use qic_abi_tests::*;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::c_void;
use std::mem::offset_of;
use std::ptr::null_mut;

/// Its blocks are dirty, start `offset` bytes after a multiple of 16, and pass the books by.
struct Pool {
    offset: usize,
    failing: Cell<Option<usize>>,
    asked: Cell<usize>,
    held: Cell<usize>,
}

impl Pool {
    fn new() -> Self {
        Self { offset: 8, failing: Cell::new(None), asked: Cell::new(0), held: Cell::new(0) }
    }

    fn options(&self, options: qic_options) -> qic_options {
        let opaque = std::ptr::from_ref(self).cast_mut().cast();
        qic_options { allocate: Some(allocate), deallocate: Some(deallocate), opaque, ..options }
    }

    fn handles(&self, settings: Settings) -> Handles {
        let mut handles = Handles::new(settings);
        handles.options = self.options(handles.options);
        handles
    }
}

unsafe extern "C" fn allocate(opaque: *mut c_void, size: usize) -> *mut c_void {
    let pool = unsafe { &*opaque.cast::<Pool>() };
    if Some(pool.asked.replace(pool.asked.get() + 1)) == pool.failing.get() {
        return null_mut();
    }
    pool.held.set(pool.held.get() + 1);
    let layout = Layout::from_size_align(pool.offset + size, 16).unwrap();
    unsafe {
        let block = System.alloc(layout);
        block.write_bytes(0xA5, layout.size());
        block.cast::<usize>().write(layout.size());
        block.add(pool.offset).cast()
    }
}

unsafe extern "C" fn deallocate(opaque: *mut c_void, block: *mut c_void) {
    let pool = unsafe { &*opaque.cast::<Pool>() };
    pool.held.set(pool.held.get() - 1);
    unsafe {
        let block = block.cast::<u8>().sub(pool.offset);
        let size = block.cast::<usize>().read();
        block.write_bytes(0x5A, size);
        System.dealloc(block, Layout::from_size_align(size, 16).unwrap());
    }
}

/// Runs `work` with each of its allocations failing in turn. None may reach the system.
fn fail_each(mut work: impl FnMut(&Pool) -> Outcome, may_recover: bool) -> usize {
    let mut run = |failing: Option<usize>| {
        let pool = Pool { failing: failing.into(), ..Pool::new() };
        let (outcome, books) = watch(|| work(&pool));
        assert_eq!((books.allocations, pool.held.get()), (0, 0), "{failing:?}");
        (outcome, pool.asked.get())
    };
    let (outcome, count) = run(None);
    assert!(outcome.is_ok() && count > 0, "{outcome:?}");
    for number in 0..count {
        let outcome = run(Some(number)).0;
        assert!(outcome == Err(QIC_ERR_MEMORY) || outcome.is_ok() && may_recover, "{number}");
    }
    count
}

#[test]
fn every_item_and_frame_uses_the_callers_allocator_alone() {
    let mut failures = 0;
    for_each_coder(|coder, h| {
        // The table of paths is an object of its own.
        if !matches!(coder.family, Family::Values | Family::Arrays | Family::Frames)
            || coder.input == Input::Path
        {
            return;
        }
        for (pattern, n) in [(Pattern::Chained, 1500), (Pattern::Spread, 12_000)] {
            let mut trip = Trip::new(coder, h, pattern, n);
            for side in SIDES {
                let work = |pool: &Pool| side(&mut trip, &mut pool.handles(h.settings));
                failures += fail_each(work, coder.name == "inline values");
            }
        }
    });
    assert!(failures > 1000, "{failures}");
}

/// Codes from a model with training, a trial and a copy of state, on both sides.
unsafe fn code_with_everything(options: qic_options, model: *const qic_model) -> Outcome {
    let [mut first, mut second] = [(); 2].map(|()| Handles::new(Settings::TYPICAL[0]));
    (first.options, second.options) = (options, options);
    let (mut packet, mut size) = ([0; 4096], 0);
    let items = || (0..600).map(|at: u32| (at % 7, at * at % 23));
    let (encoder, decoder) = (first.encoder()?, first.decoder()?);
    unsafe {
        ok(qic_encoder_set_model(encoder, model))?;
        ok(qic_encoder_train(encoder))?;
        for end in [qic_encoder_rollback, qic_encoder_commit] {
            ok(qic_encoder_checkpoint(encoder))?;
            for (context, value) in items() {
                qic_encode_bin(encoder, context, value & 1);
                qic_encode_value(encoder, context, value);
            }
            ok(qic_encoder_estimate(encoder, &mut 0))?;
            ok(end(encoder))?;
        }
        ok(qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size))?;
        ok(qic_encoder_set_model(second.encoder()?, model))?;
        ok(qic_encoder_copy_state(second.encoder()?, encoder))?;

        ok(qic_decoder_set_model(decoder, model))?;
        ok(qic_decoder_start(decoder, packet.as_ptr(), size))?;
        let wrong = items().filter(|&(context, value)| {
            (qic_decode_bin(decoder, context), qic_decode_value(decoder, context))
                != (value & 1, value)
        });
        let wrong = wrong.count();
        ok(qic_decoder_finish(decoder))?;
        assert_eq!(wrong, 0);
        ok(qic_decoder_set_model(second.decoder()?, model))?;
        ok(qic_decoder_copy_state(second.decoder()?, decoder))
    }
}

#[test]
fn so_do_models_in_a_handle_training_trials_and_copies() {
    for model in [QIC_MODEL_ADAPTIVE, QIC_MODEL_DIRECT] {
        let options = qic_options { model, carry: 1, ..QIC_OPTIONS_INIT };
        let (mut teacher, mut trained) = (Handles::new(Settings::TYPICAL[0]), null_mut());
        teacher.options = options;
        let encoder = teacher.encoder().unwrap();
        unsafe {
            qic_encode_bin(encoder, 3, 1);
            qic_encode_value(encoder, 3, 9);
            assert_eq!(qic_encoder_finish(encoder, [0; 64].as_mut_ptr(), 64, &mut 0), QIC_OK);
            assert_eq!(qic_encoder_get_model(encoder, &mut trained), QIC_OK);
            fail_each(|pool| code_with_everything(pool.options(options), trained), false);
            qic_model_free(trained);
        }
    }
}

#[test]
fn half_an_allocator_or_a_misaligned_block_is_refused() {
    let pool = Pool { offset: 9, ..Pool::new() };
    let whole = pool.options(QIC_OPTIONS_INIT);
    for (options, status) in [
        (qic_options { allocate: None, ..whole }, QIC_ERR_ARGUMENT),
        (qic_options { deallocate: None, ..whole }, QIC_ERR_ARGUMENT),
        (qic_options { size: offset_of!(qic_options, opaque), ..whole }, QIC_ERR_ARGUMENT),
        (whole, QIC_ERR_MEMORY),
    ] {
        let mut encoder = std::ptr::dangling_mut();
        assert_eq!(unsafe { qic_encoder_new(&options, &mut encoder) }, status);
        assert!(encoder.is_null() && pool.held.get() == 0);
    }
}

#[test]
fn nothing_is_read_beyond_the_options_of_release_1_0() {
    let pool = Pool::new();
    let mut handles = pool.handles(Settings::TYPICAL[0]);
    handles.options.size = offset_of!(qic_options, allocate);
    let (made, books) = watch(|| handles.encoder().and(handles.decoder()));
    assert!(made.is_ok() && books.allocations > 0 && pool.asked.get() == 0);
}
