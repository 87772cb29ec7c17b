//! Frames: round trips in every form, and every kind of damage.

use qic_core::frame::{
    self, CHUNK_HEADER_SIZE, Chain, Compressor, Decompressor, MAX_CHUNK_CONTENT,
};
use qic_core::{Error, Level, Options, Result};

const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

fn at(level: Level) -> Options {
    let mut options = Options::default();
    options.level = level;
    options
}

fn compress(content: &[u8], level: Level) -> Vec<u8> {
    let mut frame = vec![0; frame::compress_bound(content.len()).unwrap()];
    let size = frame::compress(&at(level), content, &mut frame).unwrap();
    frame.truncate(size);
    frame
}

fn decompress(frame: &[u8]) -> Result<Vec<u8>> {
    let mut content = vec![0; frame::content_size(frame)? as usize];
    assert_eq!(frame::decompress(&Options::default(), frame, &mut content)?, content.len());
    Ok(content)
}

/// What a stream gives out, `step` bytes at a time, and how it ends.
fn stream(decompressor: &mut Decompressor, mut frame: &[u8], step: usize) -> (Vec<u8>, Result<()>) {
    let mut content = Vec::new();
    while !frame.is_empty() {
        let Ok((taken, bytes)) = decompressor.feed(&frame[..step.min(frame.len())]) else { break };
        content.extend_from_slice(bytes);
        frame = &frame[taken..];
    }
    (content, decompressor.finish())
}

fn generate(size: usize, mut byte: impl FnMut(&mut fastrand::Rng) -> u8) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(size as u64);
    (0..size).map(|_| byte(&mut rng)).collect()
}

fn noise(size: usize) -> Vec<u8> {
    generate(size, |rng| rng.u8(..))
}

fn sparse_bits(size: usize) -> Vec<u8> {
    generate(size, |rng| rng.u8(..) & rng.u8(..) & rng.u8(..))
}

fn letters(size: usize) -> Vec<u8> {
    generate(size, |rng| b"aaaabbcd"[rng.usize(..8)])
}

/// Each byte holds `order` new bits, and a different one from each of the `order` bytes before it.
fn echo(size: usize, order: usize) -> Vec<u8> {
    let mut bytes = generate(size, |rng| rng.u8(..1 << order));
    for at in order..size {
        bytes[at] += (0..order).map(|bit| bytes[at - 1 - bit] & 1 << bit).sum::<u8>() << 4;
    }
    bytes
}

fn chunks_of(parts: &[&[u8]]) -> Vec<Vec<u8>> {
    let mut compressor = Compressor::new(&at(Level::Best)).unwrap();
    let mut chain = Chain::default();
    let link = |(index, part): (usize, &&[u8])| {
        let chunk = compressor.chunk(part).unwrap();
        chain.link(chunk, index + 1 == parts.len()).unwrap();
        chunk.to_vec()
    };
    parts.iter().enumerate().map(link).collect()
}

#[test]
fn sizes_around_a_chunk_round_trip_and_noise_meets_the_bound() {
    for size in [0, 1, 2, 100, MAX_CHUNK_CONTENT - 1, MAX_CHUNK_CONTENT, MAX_CHUNK_CONTENT + 1] {
        for content in [noise(size), letters(size), vec![0xA5; size]] {
            assert!(decompress(&compress(&content, Level::Default)).unwrap() == content, "{size}");
        }
        assert_eq!(Some(compress(&noise(size), Level::Fast).len()), frame::compress_bound(size));
    }
    assert_eq!(frame::compress_bound(usize::MAX - 100), None);
}

#[test]
fn each_kind_of_content_gets_its_method() {
    let size = 60_000;
    // The method at each level, and the bits a byte at the best.
    for (content, methods, bits) in [
        (noise(size), [0, 0, 0], 8.0),
        (sparse_bits(size), [1, 1, 1], 4.35),
        (letters(size), [2, 2, 2], 1.75),
        (echo(size, 1), [2, 2, 3], 1.0),
        (echo(size, 2), [2, 2, 4], 2.0),
    ] {
        let frames = LEVELS.map(|level| compress(&content, level));
        assert_eq!(frames.each_ref().map(|frame| frame[5] & 0x7F), methods);
        assert!(frames[2].len() as f64 <= size as f64 * bits / 8.0 * 1.05 + 500.0, "{methods:?}");
        assert!(frames.iter().all(|frame| decompress(frame).unwrap() == content));
    }
}

#[test]
fn a_stored_frame_has_the_documented_bytes() {
    let mut expected = b"\x89QIC\x01\x80\x01\0\0\x01\0\0\x43\xBE\xB7\xE8\x43\xBE\xB7\xE8".to_vec();
    expected.extend(crc32fast::hash(&expected).to_le_bytes());
    expected.push(b'a');
    assert_eq!(compress(b"a", Level::Default), expected);
}

#[test]
fn streams_and_threads_give_the_same_frame() {
    let options = Options::default();
    let mut compressor = Compressor::new(&options).unwrap();
    let mut decompressor = Decompressor::new(&options).unwrap();
    for size in [1, 2 * MAX_CHUNK_CONTENT, 2 * MAX_CHUNK_CONTENT + 77] {
        let content = sparse_bits(size);
        let expected = compress(&content, Level::Default);
        for step in [13, 100_000, MAX_CHUNK_CONTENT, usize::MAX] {
            let (mut frame, mut rest) = (Vec::new(), &content[..]);
            while !rest.is_empty() {
                let (taken, bytes) = compressor.feed(&rest[..step.min(rest.len())]).unwrap();
                frame.extend_from_slice(bytes);
                rest = &rest[taken..];
            }
            frame.extend_from_slice(compressor.finish().unwrap());
            assert!(frame == expected, "{size} {step}");
            assert!(stream(&mut decompressor, &frame, step) == (content.clone(), Ok(())));
        }

        let mut chunks: Vec<Vec<u8>> = std::thread::scope(|scope| {
            let pack = |part| Compressor::new(&options).unwrap().chunk(part).unwrap().to_vec();
            let parts = content.chunks(MAX_CHUNK_CONTENT);
            let threads: Vec<_> = parts.map(|part| scope.spawn(move || pack(part))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        let (mut chain, count) = (Chain::default(), chunks.len());
        for (index, chunk) in chunks.iter_mut().enumerate() {
            chain.link(chunk, index + 1 == count).unwrap();
        }
        assert!(chunks.concat() == expected, "{size}");

        let mut unpacked = vec![0; size];
        std::thread::scope(|scope| {
            let (mut frame, mut room) = (&expected[..], &mut unpacked[..]);
            while let Ok(sizes) = chain.follow(frame) {
                let chunk = frame.split_off(..sizes.chunk).unwrap();
                let part = room.split_off_mut(..sizes.content).unwrap();
                scope.spawn(|| Decompressor::new(&options).unwrap().chunk(chunk, part).unwrap());
            }
        });
        assert!(!chain.is_open() && unpacked == content, "{size}");
    }
}

#[test]
fn every_cut_flip_and_extension_is_an_error() {
    let parts = [&noise(40)[..], &sparse_bits(100), &[], &letters(200), &echo(600, 1)];
    let (content, frame) = (parts.concat(), chunks_of(&parts).concat());
    assert_eq!(decompress(&frame).as_ref(), Ok(&content));
    let mut decompressor = Decompressor::new(&Options::default()).unwrap();
    let mut refuse = |bad: &[u8]| {
        assert!(decompress(bad).is_err());
        let (given, status) = stream(&mut decompressor, bad, 7);
        assert!(status.is_err() && content.starts_with(&given));
    };
    for at in 0..frame.len() {
        refuse(&frame[..at]);
        refuse(&frame[at + 1..]);
        for bit in 0..8 {
            let mut flipped = frame.clone();
            flipped[at] ^= 1 << bit;
            refuse(&flipped);
        }
    }
    refuse(&[&frame[..], &[0]].concat());
    refuse(&frame.repeat(2));
    assert_eq!(stream(&mut decompressor, &frame, 1), (content, Ok(())));
}

#[test]
fn chunks_cannot_be_dropped_repeated_moved_or_borrowed() {
    let mut chunks = chunks_of(&[b"one", b"two", b"six"]);
    chunks.extend(chunks_of(&[b"ten", b"two", b"six"]));
    for length in 1..=4 {
        for number in 0..6usize.pow(length) {
            let order: Vec<usize> =
                (0..length).map(|place| number / 6usize.pow(place) % 6).collect();
            let frame: Vec<u8> = order.iter().flat_map(|&index| chunks[index].clone()).collect();
            let genuine = order == [0, 1, 2] || order == [3, 4, 5];
            assert_eq!(decompress(&frame).is_ok(), genuine, "{order:?}");
        }
    }
}

/// A frame of one chunk, changed and then given matching checksums of payload and header.
fn forged(content: &[u8], change: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut frame = compress(content, Level::Default);
    change(&mut frame);
    let payload_crc = crc32fast::hash(&frame[CHUNK_HEADER_SIZE..]);
    frame[16..20].copy_from_slice(&payload_crc.to_le_bytes());
    let link = crc32fast::hash(&frame[..20]);
    frame[20..24].copy_from_slice(&link.to_le_bytes());
    frame
}

#[test]
fn forged_headers_and_payloads_are_refused() {
    let content = letters(300);
    let outcome = |change: fn(&mut [u8])| decompress(&forged(&content, change));
    assert_eq!(outcome(|_| {}).as_ref(), Ok(&content));
    assert_eq!(outcome(|frame| frame[4] = 2), Err(Error::Version));
    assert_eq!(outcome(|frame| frame[5] = 0x85), Err(Error::Version));
    assert_eq!(outcome(|frame| frame[5] = 0x80), Err(Error::Corrupt));
    assert_eq!(outcome(|frame| frame[6..9].fill(0xFF)), Err(Error::Limit));
    assert_eq!(outcome(|frame| frame[9..12].fill(0xFF)), Err(Error::Corrupt));
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let frame = forged(&content, |frame| {
            frame[5] = 0x80 | rng.u8(1..=4);
            rng.fill(&mut frame[CHUNK_HEADER_SIZE..]);
        });
        assert!(decompress(&frame).is_err());
    }
}

#[test]
fn small_buffers_learn_what_is_needed() {
    let (options, content) = (Options::default(), letters(150));
    let frame = compress(&content, Level::Default);
    for room in 0..frame.len() {
        let outcome = frame::compress(&options, &content, &mut vec![0; room]);
        assert_eq!(outcome, Err(Error::Buffer { needed: frame.len() }));
    }
    assert_eq!(frame::compress(&options, &content, &mut vec![0; frame.len()]), Ok(frame.len()));
    let outcome = frame::decompress(&options, &frame, &mut [0; 149]);
    assert_eq!(outcome, Err(Error::Buffer { needed: 150 }));
}

#[test]
fn the_memory_cap_counts_every_buffer() {
    let content = echo(MAX_CHUNK_CONTENT + 5, 2);
    let mut options = at(Level::Best);
    let mut frame = vec![0; content.len()];
    options.max_memory = Some(1 << 20);
    assert_eq!(frame::compress(&options, &content, &mut frame), Err(Error::Limit));
    assert_eq!(Compressor::new(&options).err(), Some(Error::Limit));
    assert_eq!(Decompressor::new(&options).err(), Some(Error::Limit));
    assert!(frame::compress(&options, &content[..1000], &mut frame).is_ok());
    options.max_memory = Some(12 << 20);
    let size = frame::compress(&options, &content, &mut frame).unwrap();
    let mut decompressor = Decompressor::new(&options).unwrap();
    assert!(stream(&mut decompressor, &frame[..size], 1 << 16) == (content, Ok(())));
}
