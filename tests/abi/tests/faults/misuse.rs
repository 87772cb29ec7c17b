//! Any integer for an enum, calls out of order, and handles that are used on after an error.

use crate::for_each_coder;
use qic_abi_tests::coders::{Calls, Family, Handles, ITEMS, Input, Pattern, Settings, ok};
use qic_abi_tests::*;
use std::ffi::CStr;
use std::ptr::{null, null_mut};

fn integers() -> impl Iterator<Item = i32> {
    let powers = (6..32).flat_map(|bit| [-1, 0, 1, 2].map(|step| (1i32 << bit).wrapping_add(step)));
    (-40..40).chain(powers).chain([128, 129, 255, 256, 257])
}

/// The status of a call that makes a handle, which is freed.
fn made<T>(
    free: unsafe extern "C" fn(*mut T),
    make: impl FnOnce(*mut *mut T) -> qic_status,
) -> qic_status {
    let mut handle = std::ptr::dangling_mut();
    let status = make(&mut handle);
    assert_eq!(handle.is_null(), status != QIC_OK);
    unsafe { free(handle) };
    status
}

macro_rules! made {
    ($free:ident, $new:ident($($argument:expr),*)) => {
        made($free, |place| unsafe { $new($($argument,)* place) })
    };
}

fn expected(valid: bool) -> qic_status {
    if valid { QIC_OK } else { QIC_ERR_ARGUMENT }
}

#[test]
fn any_integer_in_the_options() {
    let base = qic_options { model: QIC_MODEL_ADAPTIVE, ..QIC_OPTIONS_INIT };
    let sizes = std::mem::offset_of!(qic_options, allocate)..=base.size;
    let (mut frame, mut room) = ([0; 24], [0; 24]);
    assert_eq!(unsafe { qic_compress(null(), null(), 0, frame.as_mut_ptr(), 24, &mut 0) }, QIC_OK);
    for value in integers() {
        let cases = [
            (qic_options { level: value, ..base }, (0..3).contains(&value)),
            (qic_options { model: value, ..base }, (0..3).contains(&value)),
            (qic_options { carry: value as u32, ..base }, (0..2).contains(&value)),
            (qic_options { size: value as usize, ..base }, sizes.contains(&(value as usize))),
        ];
        for (options, valid) in cases {
            // A larger struct of a later release, whose new fields ask for something.
            #[repr(C)]
            struct Later(qic_options, [u8; 1024]);
            let later = Later(options, [1; 1024]);
            let options = (&raw const later).cast();
            let statuses = [
                made!(qic_encoder_free, qic_encoder_new(options)),
                made!(qic_decoder_free, qic_decoder_new(options)),
                made!(qic_compressor_free, qic_compressor_new(options)),
                made!(qic_decompressor_free, qic_decompressor_new(options)),
                unsafe { qic_compress(options, null(), 0, room.as_mut_ptr(), 24, &mut 0) },
                unsafe { qic_decompress(options, frame.as_ptr(), 24, null_mut(), 0, &mut 0) },
            ];
            assert_eq!(statuses, [expected(valid); 6], "{:?}", later.0);
        }
    }
}

#[test]
fn any_integer_for_a_rule_a_flag_or_a_precision() {
    for signed in integers() {
        let value = signed as u32;
        let cases = [
            (0..=3, made!(qic_arith_encoder_free, qic_arith_encoder_new(1, signed, 8))),
            (0..=3, made!(qic_arith_decoder_free, qic_arith_decoder_new(1, signed, 8))),
            (4..=10, made!(qic_arith_encoder_free, qic_arith_encoder_new(1, 2, value))),
            (4..=10, made!(qic_arith_decoder_free, qic_arith_decoder_new(1, 2, value))),
            (4..=15, made!(qic_arith_encoder_free, qic_arith_encoder_new(1, 3, value))),
            (4..=15, made!(qic_arith_decoder_free, qic_arith_decoder_new(1, 3, value))),
            (0..=1, made!(qic_pump_free, qic_pump_new_ep3(value, value, value, value))),
            (2..=128, made!(qic_pump_free, qic_pump_new_ep4(value))),
            (8..=32, made!(qic_table_free, qic_table_new(9, value))),
            (1..=32, made!(qic_table_free, qic_table_new_compact(9, 8, value, value, 0))),
            (0..=1, made!(qic_table_free, qic_table_new_compact(9, 8, 3, 1, value))),
            (8..=32, made!(qic_tree_table_free, qic_tree_table_new(9, value))),
            (8..=32, made!(qic_permutation_table_free, qic_permutation_table_new(9, value))),
            (8..=32, made!(qic_path_table_free, qic_path_table_new_rll(9, 1, 3, value))),
            (0..=3, made!(qic_path_table_free, qic_path_table_new_rll(9, value, 3, 8))),
            (8..=32, made!(qic_radix_table_free, qic_radix_table_new(9, 3, 1, value))),
            (1..=16, made!(qic_radix_table_free, qic_radix_table_new(9, 3, value, 8))),
            (1..=u32::MAX, made!(qic_radix_table_free, qic_radix_table_new(9, value, 2, 8))),
        ];
        for (case, (valid, status)) in cases.into_iter().enumerate() {
            assert_eq!(status, expected(valid.contains(&value)), "case {case}, {value}");
        }
    }
}

#[test]
fn any_integer_for_an_order_an_alphabet_or_the_last_chunk() {
    let mut h = Handles::new(Settings::TYPICAL[0]);
    let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
    let (arith, compressor) = (h.arith_encoder().unwrap(), h.compressor().unwrap());
    for value in integers().map(|value| value as u32) {
        let (mut chunk, mut size) = ([0; 24], 0);
        let cases = unsafe {
            qic_encoder_reset(encoder);
            qic_decoder_start(decoder, null(), 0);
            qic_arith_encoder_reset(arith);
            qic_compressor_chunk(compressor, null(), 0, chunk.as_mut_ptr(), 24, &mut size);
            [
                (0..=2, qic_encode_markov8(encoder, null(), 0, value)),
                (0..=2, qic_decode_markov8(decoder, null_mut(), 0, value)),
                (2..=16, qic_arith_encode_symbol(arith, 0, 0, value)),
                (0..=1, qic_chunk_link(&mut 0, chunk.as_mut_ptr(), size, value)),
                (1..=256, qic_zakharov_encode(null(), value, null(), 0, null_mut(), 0, &mut 0)),
                (1..=256, qic_zakharov_decode(null(), value, null(), 0, null_mut(), 0)),
            ]
        };
        for (case, (valid, status)) in cases.into_iter().enumerate() {
            assert_eq!(status, expected(valid.contains(&value)), "case {case}, {value}");
        }
    }
}

#[test]
fn any_integer_for_a_status() {
    let text = |status| unsafe { CStr::from_ptr(qic_status_string(status)) };
    for status in integers() {
        let known = (QIC_ERR_INTERNAL..=QIC_NEED_INPUT as qic_status).contains(&status);
        assert_eq!(text(status) != text(i32::MIN), known, "{status}");
    }
}

#[test]
fn every_call_in_the_header_survives_null_for_every_pointer() {
    use std::mem::zeroed;
    type Call = fn() -> Option<qic_status>;
    let calls: &[(&str, Call)] = &include!(concat!(env!("OUT_DIR"), "/calls_with_zeros.rs"));
    assert!(calls.len() > 130);
    for (name, call) in calls {
        assert_eq!(call().unwrap_or(QIC_ERR_ARGUMENT), QIC_ERR_ARGUMENT, "{name}");
    }
}

#[test]
fn items_out_of_order() {
    for coder in ITEMS {
        let mut h = Handles::new(Settings::TYPICAL[1]);
        let Calls::Item(put, get) = coder.calls else { unreachable!() };
        let sample = coder.sample(Pattern::Noise, 90, h.settings);
        let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
        let (mut back, n) = (sample.bytes.clone(), sample.n);
        unsafe {
            // Before the first packet, and after one.
            let mut packet = Vec::new();
            for _ in 0..2 {
                assert_eq!(get(&mut h, back.as_mut_ptr(), n), Err(QIC_ERR_STATE), "{}", coder.name);
                assert_eq!(qic_decoder_finish(decoder), QIC_ERR_STATE);
                packet = coder.round_trip(&mut h, &sample);
            }

            // A packet that is left unread, read twice, or dropped by the next.
            for reads in [0, 2] {
                ok(qic_decoder_start(decoder, packet.as_ptr(), packet.len())).unwrap();
                (0..reads).for_each(|_| _ = get(&mut h, back.as_mut_ptr(), n));
                assert_eq!(qic_decoder_finish(decoder), QIC_ERR_CORRUPT, "{}", coder.name);
            }
            ok(qic_decoder_start(decoder, packet.as_ptr(), packet.len())).unwrap();
            _ = get(&mut h, back.as_mut_ptr(), n / 2);
            assert_eq!(coder.round_trip(&mut h, &sample), packet);

            // An item for a packet that has ended is refused; without a status it spoils the packet.
            put(&mut h, sample.bytes.as_ptr(), n).unwrap();
            assert_eq!(qic_encoder_finish(encoder, null_mut(), 0, &mut 0), QIC_ERR_BUFFER);
            let refused = put(&mut h, sample.bytes.as_ptr(), n) == Err(QIC_ERR_STATE);
            assert!(refused || coder.family == Family::Values);
            assert_eq!(qic_encoder_checkpoint(encoder), QIC_ERR_STATE);
            let mut room = vec![0; packet.len()];
            let status = qic_encoder_finish(encoder, room.as_mut_ptr(), room.len(), &mut 0);
            assert_eq!(
                (status, room == packet),
                if refused { (QIC_OK, true) } else { (QIC_ERR_STATE, false) }
            );

            assert_eq!(
                [qic_encoder_rollback(encoder), qic_encoder_commit(encoder)],
                [QIC_ERR_STATE; 2]
            );
            assert_eq!(coder.round_trip(&mut h, &sample), packet);
        }
    }
}

#[test]
fn streams_and_models_out_of_order() {
    let mut h = Handles::new(Settings::TYPICAL[1]);
    let (compressor, decompressor) = (h.compressor().unwrap(), h.decompressor().unwrap());
    let (encoder, arith) = (h.encoder().unwrap(), h.arith_decoder().unwrap());
    let (mut frame, mut size, mut model) = (null(), 0, null_mut());
    unsafe {
        assert_eq!(qic_decompressor_finish(decompressor), QIC_ERR_CORRUPT);
        for _ in 0..2 {
            assert_eq!(
                (qic_compressor_finish(compressor, &mut frame, &mut size), size),
                (QIC_OK, 24)
            );
        }
        let feed = || qic_decompressor_feed(decompressor, frame, size, &mut 0, &mut null(), &mut 0);
        let finish = || qic_decompressor_finish(decompressor);
        let corrupt = QIC_ERR_CORRUPT;
        assert_eq!(
            [feed(), feed(), finish(), feed(), finish(), finish()],
            [0, corrupt, corrupt, 0, 0, corrupt]
        );

        assert_eq!(qic_arith_decode_symbol(arith, 0, 2, &mut 0), QIC_NEED_INPUT as qic_status);
        assert_eq!([(); 2].map(|()| qic_arith_decoder_flush(arith, null_mut())), [QIC_OK; 2]);

        qic_encode_bin(encoder, 0, 1);
        ok(qic_encoder_get_model(encoder, &mut model)).unwrap();
        assert_eq!(qic_encoder_set_model(encoder, model), QIC_ERR_STATE);
        qic_model_free(model);
    }
    for name in ["streamed frame", "arithmetic bytes"] {
        let coder = coders::named(name);
        coder.round_trip(&mut h, &coder.sample(Pattern::Noise, 50, Settings::TYPICAL[1]));
    }
}

#[test]
fn handles_work_on_after_bad_elements_and_damaged_streams() {
    let mut random = fastrand::Rng::with_seed(1);
    for_each_coder(|coder, h| {
        let sample = coder.sample(Pattern::Noise, 400, h.settings);
        let stream = coder.round_trip(h, &sample);

        // The fault is late in the input, so that much is under way.
        let mut bad = sample.clone();
        let spoilt = bad.bytes.iter_mut().skip(sample.bytes.len() * 3 / 4);
        let fill = match coder.input {
            Input::Sorted32 | Input::Sorted64 | Input::Keys | Input::Permutation => Some(0),
            Input::Digits | Input::MixedDigits | Input::EvenBytes | Input::Tree | Input::Path => {
                Some(0xFF)
            }
            _ => None,
        };
        if let Some(fill) = fill {
            spoilt.for_each(|byte| *byte = fill);
            assert_eq!(coder.to_stream(h, &bad), Err(QIC_ERR_ARGUMENT));
            assert_eq!(coder.round_trip(h, &sample), stream);
        }

        let mut errors = 0;
        for _ in 0..8 {
            let mut damaged = stream.clone();
            damaged[random.usize(..stream.len())] ^= random.u8(1..);
            damaged.truncate(random.usize(stream.len() / 2..=stream.len()));
            errors += usize::from(coder.to_sample(h, &damaged, sample.n).is_err());
            assert!(coder.to_sample(h, &stream, sample.n).as_ref() == Ok(&sample));
        }
        assert!(errors > 0);
    });
}
