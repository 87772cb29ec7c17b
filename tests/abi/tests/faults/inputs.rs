//! Valid input of awkward kinds and lengths.

use crate::for_each_coder;
use crate::pages::Pages;
use qic_abi_tests::coders::{Coder, Family, Handles, PATTERNS, Pattern, Sample, Sink};
use std::ptr::{null, null_mut};

/// A round trip in which every buffer ends at a guard page.
fn guarded_round_trip(
    coder: &Coder,
    h: &mut Handles,
    sample: &Sample,
    [from, to]: &mut [Pages; 2],
) {
    let mut sink = Sink::of(to.last(1 << 16));
    // An index fills all its room.
    if coder.family != Family::Model {
        sink.capacity = sink.capacity.min(16 * sample.bytes.len() + 400);
    }
    unsafe { coder.encode(h, from.ending_with(&sample.bytes), sample.n, &mut sink) }.unwrap();
    let stream = (from.ending_with(&to.last(1 << 16)[..sink.size]), sink.size);
    let back = to.last(sample.bytes.len());
    back.fill(0xA5);
    unsafe { coder.decode(h, stream, back.as_mut_ptr(), sample.n) }.unwrap();
    assert!(*back == sample.bytes, "{} elements", sample.n);
}

#[test]
fn empty_input_may_be_null() {
    for_each_coder(|coder, h| {
        let stream = coder.round_trip(h, &Sample { n: 0, bytes: Vec::new() });
        let mut room = vec![0; stream.len()];
        let mut sink = Sink::of(&mut room);
        unsafe { coder.encode(h, null(), 0, &mut sink) }.unwrap();
        let source = if sink.size == 0 { null() } else { room.as_ptr() };
        unsafe { coder.decode(h, (source, sink.size), null_mut(), 0) }.unwrap();
        assert_eq!(room, stream);
    });
}

#[test]
fn one_symbol_holes_and_few_symbols_of_a_wide_alphabet() {
    for_each_coder(|coder, h| {
        for pattern in [Pattern::Zeros, Pattern::Ones, Pattern::Holes, Pattern::Spread] {
            for n in [1, 2, 3, 256, 9000] {
                coder.round_trip(h, &coder.sample(pattern, n, h.settings));
            }
        }
    });
}

#[test]
fn lengths_that_are_no_multiple_of_a_vector() {
    let mut pages = [Pages::new(1 << 19), Pages::new(1 << 19)];
    for_each_coder(|coder, h| {
        let around = [128, 256, 512, 768].into_iter().flat_map(|n| [n - 1, n, n + 1]);
        for n in (1..=70).chain(around) {
            for pattern in [Pattern::Noise, Pattern::Skewed, Pattern::Patches] {
                guarded_round_trip(coder, h, &coder.sample(pattern, n, h.settings), &mut pages);
            }
        }
    });
}

/// The harness has its frames and thread-local storage on the same stack.
#[test]
fn a_stack_of_64_kb_is_enough() {
    let work = || {
        for_each_coder(|coder, h| {
            for pattern in PATTERNS {
                // Deep trees need length.
                let deep = coder.family == Family::Arrays && pattern == Pattern::Skewed;
                coder.round_trip(
                    h,
                    &coder.sample(pattern, if deep { 70_000 } else { 3000 }, h.settings),
                );
            }
        });
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}
