//! Buffers that are too small, cut, unaligned or missing.

use crate::for_each_coder;
use crate::pages::Pages;
use qic_abi_tests::coders::{Family, Input, Pattern, Sink};
use qic_abi_tests::*;
use std::ptr::{null, null_mut};

/// Every size, but only some from the middle of a long stream, such as a saved model of values.
fn sizes_below(end: usize) -> impl Iterator<Item = usize> {
    (0..end).filter(move |&size| end < 1000 || size.min(end - size) < 100 || size % 97 == 0)
}

#[test]
fn room_of_exactly_the_right_size_and_every_smaller_one() {
    let mut pages = Pages::new(1 << 16);
    for_each_coder(|coder, h| {
        let sample = coder.sample(Pattern::Patches, 150, h.settings);
        let stream = coder.round_trip(h, &sample);
        for capacity in sizes_below(stream.len()).chain([stream.len()]) {
            let mut sink = Sink::of(pages.last(capacity));
            let outcome = unsafe { coder.encode(h, sample.bytes.as_ptr(), sample.n, &mut sink) };
            let expected = if capacity < stream.len() { Err(QIC_ERR_BUFFER) } else { Ok(()) };
            assert_eq!((outcome, sink.size), (expected, stream.len()), "{capacity}");
        }
        assert_eq!(pages.last(stream.len()), stream);
    });
}

#[test]
fn room_for_a_frames_content_of_every_smaller_size() {
    let (content, mut pages) = ([7; 300], Pages::new(300));
    let (mut frame, mut size, mut written) = ([0; 324], 0, 0);
    let mut h = coders::Handles::new(coders::Settings::TYPICAL[0]);
    unsafe {
        assert_eq!(
            qic_compress(null(), content.as_ptr(), 300, frame.as_mut_ptr(), 324, &mut size),
            QIC_OK
        );
        for room in 0..=300 {
            let expected = (if room < 300 { QIC_ERR_BUFFER } else { QIC_OK }, 300);
            let (frame, dst) = (frame.as_ptr(), pages.last(room).as_mut_ptr());
            assert_eq!(
                (qic_decompress(null(), frame, size, dst, room, &mut written), written),
                expected
            );
            let status = qic_decompressor_chunk(
                h.decompressor().unwrap(),
                frame,
                size,
                dst,
                room,
                &mut written,
            );
            assert_eq!((status, written), expected);
        }
    }
    assert_eq!(pages.last(300), content);
}

#[test]
fn every_prefix_of_a_stream_against_a_guard_page() {
    let (mut from, mut to) = (Pages::new(1 << 16), Pages::new(1 << 16));
    for_each_coder(|coder, h| {
        let n = if coder.input == Input::Bits { 3000 } else { 200 };
        let sample = coder.sample(Pattern::Patches, n, h.settings);
        let stream = coder.round_trip(h, &sample);
        let back = to.last(sample.bytes.len());
        for size in sizes_below(stream.len()) {
            // A packet is read from both ends.
            for start in [from.ending_with(&stream[..size]), from.holding(0, &stream[..size])] {
                let outcome =
                    unsafe { coder.decode(h, (start, size), back.as_mut_ptr(), sample.n) };
                // A prefix of a packet may be another packet.
                let may_pass = matches!(
                    coder.family,
                    Family::Values | Family::Arrays | Family::Model | Family::Pumps
                );
                match outcome {
                    Ok(()) | Err(QIC_ERR_VERSION) => assert!(may_pass, "{size}"),
                    Err(status) => assert_eq!(status, QIC_ERR_CORRUPT, "{size}"),
                }
            }
        }
        assert!(coder.to_sample(h, &stream, sample.n) == Ok(sample));
    });
}

#[test]
fn a_frame_with_any_bit_flipped_is_an_error() {
    for_each_coder(|coder, h| {
        if coder.family != Family::Frames {
            return;
        }
        let sample = coder.sample(Pattern::Skewed, 200, h.settings);
        let mut frame = coder.round_trip(h, &sample);
        for bit in 0..8 * frame.len() {
            frame[bit / 8] ^= 1 << (bit % 8);
            assert!(coder.to_sample(h, &frame, sample.n).is_err(), "{bit}");
            frame[bit / 8] ^= 1 << (bit % 8);
        }
    });
}

#[test]
fn bytes_may_lie_anywhere_and_wider_types_are_refused_unless_aligned() {
    let mut pages = [(); 3].map(|()| Pages::new(1 << 16));
    for_each_coder(|coder, h| {
        let sample = coder.sample(Pattern::Patches, 500, h.settings);
        let (stream, n) = (coder.round_trip(h, &sample), sample.n);
        for offset in (0..=9).chain([15, 17, 31, 33]) {
            let aligned = offset % coder.input.alignment() == 0;
            if !aligned && coder.family == Family::Values {
                continue;
            }
            let [input, coded, output] = &mut pages;
            let mut sink = Sink::of(&mut coded.first(offset + 1 + stream.len())[offset + 1..]);
            let encoded =
                unsafe { coder.encode(h, input.holding(offset, &sample.bytes), n, &mut sink) };
            assert!(!aligned || coded.first(offset + 1 + sink.size)[offset + 1..] == stream);
            let source = (coded.holding(offset + 1, &stream).cast_const(), stream.len());
            let back = &mut output.first(offset + sample.bytes.len())[offset..];
            back.fill(0xA5);
            let decoded = unsafe { coder.decode(h, source, back.as_mut_ptr(), n) };
            assert_eq!(
                [encoded, decoded],
                [if aligned { Ok(()) } else { Err(QIC_ERR_ARGUMENT) }; 2]
            );
            assert!(!aligned || *back == sample.bytes);
        }
    });
}

#[test]
fn null_with_a_length_is_refused_and_the_handles_work_on() {
    for_each_coder(|coder, h| {
        // For these the harness itself would follow the pointers.
        if matches!(coder.family, Family::Values | Family::Model)
            || ["arithmetic symbols", "streamed frame"].contains(&coder.name)
        {
            return;
        }
        let sample = coder.sample(Pattern::Noise, 100, h.settings);
        let (stream, n) = (coder.round_trip(h, &sample), sample.n);
        let (mut room, mut back) = (stream.clone(), sample.bytes.clone());
        let mut nowhere = Sink { bytes: null_mut(), capacity: stream.len(), size: 0 };
        let outcomes = unsafe {
            [
                coder.encode(h, null(), n, &mut Sink::of(&mut room)),
                coder.encode(h, sample.bytes.as_ptr(), n, &mut nowhere),
                coder.decode(h, (null(), stream.len()), back.as_mut_ptr(), n),
                coder.decode(h, (stream.as_ptr(), stream.len()), null_mut(), n),
            ]
        };
        assert_eq!(outcomes, [Err(QIC_ERR_ARGUMENT); 4]);
        assert_eq!(coder.round_trip(h, &sample), stream);
    });
}
