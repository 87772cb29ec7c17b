//! Allocations that fail, that are capped, or that should not happen.

use crate::allocator::{failing, watch};
use crate::for_each_coder;
use crate::trip::{SIDES, Trip};
use qic_abi_tests::coders::{self, *};
use qic_abi_tests::*;

#[test]
fn failing_each_allocation_gives_an_error_no_leak_and_a_handle_that_works_on() {
    let mut failures = 0;
    for_each_coder(|coder, h| {
        // Tables are made anew for every allocation.
        let n = if coder.longest() == TABLE_LENGTH { 60 } else { 1500 };
        let new_handles = || {
            let mut handles = Handles::new(h.settings);
            handles.table_length = 60;
            handles
        };
        let has_cursor = coder.name == "inline values" || coder.family == Family::Model;
        let patterns = [Pattern::Spread, Pattern::Chained, Pattern::Sparse, Pattern::Curve];
        let is_slow = coder.name.contains("values") || coder.family == Family::Model;
        for pattern in patterns.into_iter().take(if is_slow { 1 } else { 4 }) {
            let mut trip = Trip::new(coder, &mut new_handles(), pattern, n);
            for side in SIDES {
                let count = watch(|| side(&mut trip, &mut new_handles()).unwrap()).1.allocations;
                // That one alone, or all from there on.
                for numbers in
                    (0..count).flat_map(|number| [number..number + 1, number..usize::MAX])
                {
                    let mut h = new_handles();
                    let (outcome, first) = failing(numbers.clone(), || side(&mut trip, &mut h));
                    // A cursor that got no memory leads to the plain calls, which ask for it again.
                    let has_recovered = outcome.is_ok() && has_cursor && numbers.len() == 1;
                    assert!(
                        outcome == Err(QIC_ERR_MEMORY) || has_recovered,
                        "{pattern:?}, {numbers:?}"
                    );
                    let (outcome, second) = watch(|| side(&mut trip, &mut { h }));
                    assert_eq!(
                        (outcome, first.held + second.held),
                        (Ok(()), 0),
                        "{pattern:?}, {numbers:?}"
                    );
                    failures += 1;
                }
            }
        }
    });
    println!("{failures} failures");
    assert!(failures > 1000);
}

#[test]
fn a_warm_handle_allocates_nothing() {
    for_each_coder(|coder, h| {
        // These have no handle that could keep their scratch memory, or make theirs anew.
        let cold = ["whole frame", "index of a permutation", "index of a path"];
        if cold.contains(&coder.name) || matches!(coder.family, Family::Model | Family::Zakharov) {
            return;
        }
        let mut trips =
            PATTERNS.map(|pattern| Trip::new(coder, &mut Handles::new(h.settings), pattern, 5000));
        let mut round = || {
            for trip in &mut trips {
                trip.encode(h).and(trip.decode(h)).unwrap();
            }
        };
        assert!(watch(&mut round).1.allocations > 0 || coder.name == "tapered");
        assert_eq!(watch(&mut round).1.allocations, 0);
    });
}

/// What `max_memory` leaves out.
const HANDLE_ITSELF: isize = 3072;

#[test]
fn max_memory_is_never_exceeded() {
    for_each_coder(|coder, h| {
        if !matches!(coder.family, Family::Values | Family::Arrays | Family::Frames)
            || coder.input == Input::Path
        {
            return;
        }
        let mut trip = Trip::new(coder, h, Pattern::Chained, 10_000);
        for side in SIDES {
            let mut capped = |cap: usize| {
                let mut h = Handles::new(h.settings);
                h.options.max_memory = cap;
                let (outcome, books) = watch(|| side(&mut trip, &mut h));
                assert!(books.peak <= cap as isize + HANDLE_ITSELF, "{books:?} under {cap}");
                outcome
            };
            // From too little, up to the first cap that is enough.
            let mut cap = 1;
            while let Err(status) = capped(cap) {
                assert!(status == QIC_ERR_LIMIT && cap < 8 << 20, "{status} under {cap}");
                cap += cap / 2 + 500;
            }
            assert!(cap > 1);
        }
    });
}

#[test]
fn a_handle_that_met_its_cap_still_codes_what_it_did_before() {
    for coder in coders::ITEMS.iter().filter(|coder| coder.input != Input::Path) {
        let mut h = Handles::new(Settings::TYPICAL[1]);
        let mut small = Trip::new(coder, &mut h, Pattern::Holes, 20);
        let mut large = Trip::new(coder, &mut h, Pattern::Holes, 1 << 20);
        for side in SIDES {
            let mut h = Handles::new(h.settings);
            let needed = watch(|| side(&mut small, &mut Handles::new(h.settings))).1.peak;
            h.options.max_memory = needed as usize + 4096;
            let outcomes =
                [side(&mut small, &mut h), side(&mut large, &mut h), side(&mut small, &mut h)];
            assert_eq!(outcomes, [Ok(()), Err(QIC_ERR_LIMIT), Ok(())], "{}", coder.name);
        }
    }
}

#[test]
fn a_decoder_takes_its_packet_and_bounded_scratch_memory() {
    for coder in coders::ITEMS.iter().filter(|coder| coder.family == Family::Arrays) {
        let mut h = Handles::new(Settings::TYPICAL[0]);
        let mut trip = Trip::new(coder, &mut h, Pattern::Skewed, 1 << 21);
        let peak = watch(|| trip.decode(&mut h).unwrap()).1.peak as usize;
        println!("{}: {} for a packet of {}", coder.name, peak, trip.stream.len());
        assert!(peak < trip.stream.len() + (4 << 20), "{}: {peak}", coder.name);
    }
}

/// Every context claims a long run, of which the codec reads one bin.
#[test]
fn bins_that_are_only_claimed_take_bounded_memory() {
    let mut h = Handles::new(Settings::TYPICAL[0]);
    (h.options.contexts, h.options.model) = (1100, QIC_MODEL_COUNTED);
    let (encoder, decoder, mut packet, mut size) =
        (h.encoder().unwrap(), h.decoder().unwrap(), [0; 4000], 0);
    unsafe {
        for context in 0..1100 {
            (0..if context < 1024 { 1 << 16 } else { 1 << 11 })
                .for_each(|_| qic_encode_bin(encoder, context, 0));
        }
        ok(qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size)).unwrap();
        let (status, books) = watch(|| {
            qic_decoder_start(decoder, packet.as_ptr(), size);
            (0..1100).for_each(|context| assert_eq!(qic_decode_bin(decoder, context), 0));
            qic_decoder_finish(decoder)
        });
        println!("{} for a packet of {size}", books.peak);
        assert_eq!(status, QIC_ERR_CORRUPT);
        assert!(books.peak < 17 << 20, "{books:?}");
    }
}

/// What an encoder and a decoder hold, from their making on, after packets of `count` values that
/// take turns in `used` contexts. Each packet has larger values than the one before.
fn memory_for_values(options: qic_options, used: u32, count: u32, asks_costs: bool) -> [isize; 2] {
    let mut h = Handles::new(Settings::TYPICAL[0]);
    let (mut packet, mut size, mut random) = (vec![0; 1 << 21], 0, fastrand::Rng::with_seed(1));
    h.options = options;
    let encoding = watch(|| unsafe {
        let encoder = h.encoder().unwrap();
        for bound in [16, 128, 250, 1024] {
            for at in 0..count {
                if asks_costs {
                    qic_encoder_value_cost(encoder, at % used, 0);
                }
                qic_encode_value(encoder, at % used, random.u32(..bound));
            }
            ok(qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size)).unwrap();
        }
    });
    let decoding = watch(|| unsafe {
        let decoder = h.decoder().unwrap();
        ok(qic_decoder_start(decoder, packet.as_ptr(), size)).unwrap();
        (0..count).for_each(|at| _ = qic_decode_value(decoder, at % used));
        ok(qic_decoder_finish(decoder)).unwrap();
    });
    [encoding.1.held, decoding.1.held - size as isize]
}

/// The figures of docs/limits.md.
#[test]
fn memory_for_values_follows_the_contexts_in_use() {
    const MANY: u32 = 1 << 14;
    for (model, declared, in_use, for_each_value, for_costs) in [
        (QIC_MODEL_COUNTED, [48, 47], [3100, 8], 64, 3300),
        (QIC_MODEL_ADAPTIVE, [19, 19], [16, 8], 32, 0),
    ] {
        let options = |contexts| qic_options { model, contexts, ..QIC_OPTIONS_INIT };
        let memory =
            |contexts, used, count| memory_for_values(options(contexts), used, count, false);
        let less = |more: [isize; 2], base: [isize; 2], parts: u32| {
            [0, 1].map(|side| (more[side] - base[side]) / parts as isize)
        };
        let fixed = memory(1, 1, 100);
        let figures = [
            (fixed, [250_000, 570_000]),
            (less(memory(1 + MANY, 1, 100), fixed, MANY), declared),
            (less(memory(MANY, MANY, 8 * MANY), memory(MANY, 1, 8 * MANY), MANY), in_use),
        ];
        for (found, most) in figures {
            assert!(found[0] <= most[0] && found[1] <= most[1], "model {model}: {found:?}");
        }
        // Just over a power of two, buffers have the most to spare.
        for (used, count) in [(MANY / 2 + 1, MANY), (MANY, 8 * MANY), (2 * MANY, 16 * MANY + 1)] {
            let [contexts, values] = [used, count].map(|number| number as isize);
            let most = 250_000
                + declared[0] * contexts
                + (in_use[0] * contexts).min(26_000_000)
                + for_each_value * values;
            let found = memory(used, used, count)[0];
            assert!(found <= most, "model {model}, {used} contexts: {found}");
            if for_costs > 0 {
                let more = memory_for_values(options(used), used, count, true)[0] - found;
                assert!(more <= (for_costs * contexts).min(27_000_000), "{used} contexts: {more}");
            }
        }
    }
}

#[test]
fn a_loaded_model_takes_a_few_times_its_saved_size() {
    for_each_coder(|coder, h| {
        if coder.family == Family::Model {
            let stream = Trip::new(coder, h, Pattern::Noise, 300).stream;
            let (saved, mut model) = (&stream[saved_model_in(&stream)], std::ptr::null_mut());
            let (status, books) =
                watch(|| unsafe { qic_model_load(saved.as_ptr(), saved.len(), &mut model) });
            unsafe { qic_model_free(model) };
            assert!(status == QIC_OK && books.peak < 1500 + 4 * saved.len() as isize, "{books:?}");
        }
    });
}

/// A few bytes stand for three segments, of which the codec reads one value.
#[test]
fn values_that_are_only_claimed_take_one_segment_of_memory() {
    let mut h = Handles::new(Settings::TYPICAL[0]);
    let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
    let (mut packet, mut size) = ([0; 100], 0);
    unsafe {
        (0..3 << 20).for_each(|_| qic_encode_value(encoder, 0, 77));
        ok(qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size)).unwrap();
        let (status, books) = watch(|| {
            qic_decoder_start(decoder, packet.as_ptr(), size);
            assert_eq!(qic_decode_value(decoder, 0), 77);
            qic_decoder_finish(decoder)
        });
        println!("{} for a packet of {size}", books.peak);
        assert_eq!(status, QIC_ERR_CORRUPT);
        assert!(books.peak < 5 << 20, "{books:?}");
    }
}

/// An estimate that passed for the mark of an unused context would have it listed again and again.
#[test]
fn a_forged_model_cannot_make_a_handle_grow_for_ever() {
    let edges = (0..32).flat_map(|bit| [(1 << bit) - 1, 1 << bit]);
    let mut loaded = 0;
    for (slow, bit) in edges.flat_map(|slow| [(slow, 0), (slow, 1)]) {
        let words = [u32::from_le_bytes(*b"QICm"), 1, 1024, 1, 0, 1 << 21, slow, 0];
        let mut saved = words.map(u32::to_le_bytes).concat();
        saved.extend(crc32fast::hash(&saved).to_le_bytes());
        let (mut h, mut model) = (Handles::new(Settings::TYPICAL[3]), std::ptr::null_mut());
        h.options.carry = 1;
        unsafe {
            if qic_model_load(saved.as_ptr(), saved.len(), &mut model) == QIC_ERR_CORRUPT {
                continue;
            }
            let encoder = h.encoder().unwrap();
            ok(qic_encoder_set_model(encoder, model)).unwrap();
            let packet = |_| {
                (0..100).for_each(|_| qic_encode_bin(encoder, 0, bit));
                ok(qic_encoder_finish(encoder, [0; 64].as_mut_ptr(), 64, &mut 0)).unwrap();
            };
            (0..2).for_each(packet);
            assert_eq!(watch(|| (0..100).for_each(packet)).1.allocations, 0, "{slow}");
            qic_model_free(model);
        }
        loaded += 1;
    }
    assert!(loaded > 10);
}
