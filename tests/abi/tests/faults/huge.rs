//! Lengths around 2^31 and 2^32, and bounds that would overflow.
//!
//! The input is untouched pages of zeros with data at the end, and only the output's end is kept.

#![cfg(target_pointer_width = "64")]

use crate::pages::Pages;
use qic_abi_tests::coders::{self, Family, Handles, Input, Pattern, Settings, Sink, named};
use qic_abi_tests::*;

fn round_trip(name: &str, n: usize) {
    const KEPT: usize = 1 << 21;
    let (coder, mut h) = (named(name), Handles::new(Settings([1, 0, 0, 0])));
    let size = coder.input.size(n, h.settings);
    let (mut input, mut output) = (Pages::new(size), Pages::forgetful(size, KEPT));
    let (input, output) = (input.first(size), output.first(size));
    // Its last byte has only the bits that every length has.
    let mut end = coder.sample(Pattern::Skewed, 800, h.settings).bytes;
    if coder.input == Input::Bits {
        *end.last_mut().unwrap() = 1;
    }
    input[size - end.len()..].copy_from_slice(&end);
    let mut stream = vec![0; 1 << 24];
    let mut sink = Sink::of(&mut stream);
    unsafe {
        coder.encode(&mut h, input.as_ptr(), n, &mut sink).unwrap();
        coder.decode(&mut h, (stream.as_ptr(), sink.size), output.as_mut_ptr(), n).unwrap();
    }
    assert!(output[size - KEPT..] == input[size - KEPT..], "{name}, {n}");
}

#[test]
fn bits() {
    for n in [(1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, (1 << 32) + 1001] {
        round_trip("bits", n);
    }
}

#[test]
fn bytes() {
    round_trip("symbols8", (1 << 32) + 301);
}

#[test]
fn a_frame() {
    round_trip("whole frame", (1 << 32) + 301);
}

#[test]
#[ignore = "takes minutes"]
fn the_slower_arrays() {
    for name in ["symbols16", "markov 1", "sorted32", "digits", "arithmetic bytes"] {
        println!("{name}");
        round_trip(name, (1 << 32) + 301);
    }
}

#[test]
fn a_bound_that_would_overflow_is_zero() {
    let bound = |size: usize| unsafe { qic_compress_bound(size) };
    for size in [(1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, (1 << 32) + 1, usize::MAX / 2] {
        assert_eq!(bound(size), size + 24 * size.div_ceil(1 << 20));
    }
    assert_eq!([usize::MAX, usize::MAX - 24, usize::MAX - (1 << 48)].map(bound), [0; 3]);
}

/// Every buffer is empty and at a guard page, so the refusal comes before any is touched.
#[test]
fn lengths_that_no_memory_holds_are_refused_untouched() {
    let mut pages = Pages::new(1);
    let guard = pages.last(0).as_mut_ptr();
    let takes_size_t = |coder: &&coders::Coder| match coder.family {
        Family::Arrays => !matches!(coder.input, Input::Tree | Input::Path),
        Family::Pumps | Family::Zakharov => true,
        _ => ["tapered", "arithmetic bytes"].contains(&coder.name),
    };
    for coder in coders::all().filter(takes_size_t) {
        let mut h = Handles::new(Settings::TYPICAL[1]);
        for n in [1 << 40, 1 << 43, 1 << 61, (1 << 62) + 1, 1 << 63, usize::MAX - 7, usize::MAX] {
            let encoded = unsafe { coder.encode(&mut h, guard, n, &mut Sink::of(&mut [])) };
            let decoded = unsafe { coder.decode(&mut h, ([1].as_ptr(), 1), guard, n) };
            assert_eq!([encoded, decoded], [Err(QIC_ERR_LIMIT); 2], "{}, {n}", coder.name);
        }
        coder.round_trip(&mut h, &coder.sample(Pattern::Noise, 50, Settings::TYPICAL[1]));
    }
}

#[test]
fn lengths_past_a_coders_own_limit_are_refused_untouched() {
    let mut pages = Pages::new(1);
    let guard = pages.last(0).as_mut_ptr();
    for coder in coders::all() {
        let status = match (coder.family, coder.input) {
            (Family::Pumps, _) | (Family::Arrays, Input::Permutation | Input::Tree) => {
                QIC_ERR_LIMIT
            }
            _ if coder.longest() == coders::TABLE_LENGTH && coder.name != "tapered" => {
                QIC_ERR_ARGUMENT
            }
            _ => continue,
        };
        let mut h = Handles::new(Settings::TYPICAL[0]);
        for n in [(1 << 31) + 1, (1 << 32) - 1] {
            let encoded = unsafe { coder.encode(&mut h, guard, n, &mut Sink::of(&mut [])) };
            let decoded = unsafe { coder.decode(&mut h, ([1].as_ptr(), 1), guard, n) };
            assert_eq!([encoded, decoded], [Err(status); 2], "{}, {n}", coder.name);
        }
    }
}
