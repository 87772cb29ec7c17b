//! Any bytes, given to a decoder. An input is the settings, what to ask for, and the stream.

use super::tape::{BATCHES, LONG, MEDIUM, SHORT, Tape};
use crate::coders::{self, *};
use crate::*;

pub(super) const FRAMES: &[Family] = &[Family::Frames];
pub(super) const MODELS: &[Family] = &[Family::Model];
pub(super) const INDICES: &[Family] = &[Family::Indices, Family::Pumps];
pub(super) const ARITHMETIC: &[Family] = &[Family::Arithmetic, Family::Zakharov];

macro_rules! target {
    ($name:literal, $run:ident, $families:ident) => {
        Target { name: $name, run: decoders::$run, seeds: || decoders::seeds(decoders::$families) }
    };
}
pub(super) use target;

fn members(families: &[Family]) -> Vec<&'static Coder> {
    coders::all().filter(|coder| families.contains(&coder.family)).collect()
}

struct Request {
    coder: &'static Coder,
    h: Handles,
    n: usize,
    stream: Vec<u8>,
}

impl Request {
    fn read(input: &[u8], families: &[Family]) -> Self {
        let mut tape = Tape(input);
        let (mut h, coder) = (Handles::new(tape.settings()), *tape.pick(&members(families)));
        let n = tape.length(coder.longest());
        h.table_length = n.min(TABLE_LENGTH) as u32;
        h.ones = u32::from(u16::from_le_bytes(tape.bytes())) % (n as u32 + 1);
        Self { coder, h, n, stream: tape.0.to_vec() }
    }

    /// Whatever a decoder accepts must be something that the encoder takes. Gives its stream.
    fn decode(&mut self) -> Option<Vec<u8>> {
        let sample = self.coder.to_sample(&mut self.h, &self.stream, self.n).ok()?;
        Some(self.coder.round_trip(&mut self.h, &sample))
    }
}

pub(super) fn arithmetic(input: &[u8]) {
    Request::read(input, ARITHMETIC).decode();
}

pub(super) fn index(input: &[u8]) {
    let mut request = Request::read(input, INDICES);
    let ranked = request.decode();
    if let Some(index) = ranked
        && request.coder.name.starts_with("index")
    {
        assert!(request.stream.starts_with(&index), "two indices give the same elements");
    }
}

/// The checksum is made right, as a forger would. Any model that loads must then serve both sides.
pub(super) fn model(input: &[u8]) {
    let mut request = Request::read(input, MODELS);
    let saved = saved_model_in(&request.stream);
    if let Some((body, checksum)) = request.stream[saved.clone()].split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
    request.decode();
    let Request { mut h, stream, n, .. } = request;
    let mut model = std::ptr::null_mut();
    h.options.contexts = MODEL_CONTEXTS;
    h.options.carry = (h.options.model != QIC_MODEL_COUNTED).into();
    unsafe {
        _ = ok(qic_model_load(stream[saved.clone()].as_ptr(), saved.len(), &mut model));
        let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
        let set = ok(qic_encoder_set_model(encoder, model));
        assert_eq!(ok(qic_decoder_set_model(decoder, model)), set);
        qic_model_free(model);
        for pattern in [PATTERNS[n % PATTERNS.len()], Pattern::Skewed] {
            if set.is_ok() {
                round_trip_inline(encoder, decoder, &pattern.values(n.min(4096), 1));
            }
        }
    }
}

/// Codes each value, its low bit as a bin, and blocks of the values: enough for lanes if they are many.
unsafe fn round_trip_inline(encoder: *mut qic_encoder, decoder: *mut qic_decoder, values: &[u32]) {
    let (pairs, count) = ((0..MODEL_CONTEXTS).cycle().zip(values), values.len() as u64);
    let blocks = (0..MODEL_CONTEXTS)
        .cycle()
        .zip(values.as_chunks::<16>().0.iter().cycle().take(values.len() / 4));
    unsafe {
        let (writer, reader) = (qic_encoder_values(encoder), qic_decoder_values(decoder));
        for (context, &value) in pairs.clone() {
            inline_put_value(writer, context, value);
            inline_put_bin(encoder, context, value & 1);
        }
        for (context, block) in blocks.clone() {
            qic_encode_block32(encoder, context, block.as_ptr().cast(), 4, 4, 4);
        }
        let options = qic_options { contexts: MODEL_CONTEXTS, ..QIC_OPTIONS_INIT };
        let bound = qic_packet_bound(&options, count, count + count / 4 * 17, 0);
        let (mut packet, mut size) = (vec![0; bound], 0);
        ok(qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size)).unwrap();
        ok(qic_decoder_start(decoder, packet.as_ptr(), size)).unwrap();
        for (context, &value) in pairs {
            assert_eq!(inline_get_value(reader, context), value);
            assert_eq!(inline_get_bin(decoder, context), value & 1);
        }
        for (context, block) in blocks {
            let mut read = [0; 16];
            qic_decode_block32(decoder, context, read.as_mut_ptr().cast(), 4, 4, 4);
            assert_eq!(read, *block);
        }
        ok(qic_decoder_finish(decoder)).unwrap();
    }
}

/// The three ways to read a frame must agree, on the input and on a forgery made from it.
pub(super) fn frame(input: &[u8]) {
    let Request { mut h, mut stream, n, .. } = Request::read(input, FRAMES);
    for _ in 0..2 {
        let mut claimed = 0;
        let sized =
            ok(unsafe { qic_frame_content_size(stream.as_ptr(), stream.len(), &mut claimed) });
        let n = if sized.is_ok() { claimed.min(1 << 21) as usize } else { n };
        let read = |coder: &Coder| coder.to_sample(&mut h, &stream, n).ok();
        let contents: Vec<_> = members(FRAMES).into_iter().map(read).collect();
        assert!(contents.iter().all(|content| *content == contents[0]));
        assert!(sized.is_ok() || contents[0].is_none());
        forge_frame(&mut stream);
    }
}

/// Makes each payload's size and checksum right, and the links, so that damage gets past them.
fn forge_frame(mut frame: &mut [u8]) {
    const HEADER: usize = QIC_CHUNK_HEADER_SIZE as usize;
    let mut chain = 0;
    while frame.len() >= HEADER {
        let stated = u32::from_le_bytes([frame[9], frame[10], frame[11], 0]) as usize;
        let last = frame[5] >= 0x80 || stated + 2 * HEADER > frame.len();
        let chunk;
        (chunk, frame) = frame.split_at_mut(if last { frame.len() } else { HEADER + stated });
        let (header, payload) = chunk.split_at_mut(HEADER);
        header[9..12].copy_from_slice(&payload.len().to_le_bytes()[..3]);
        header[16..20].copy_from_slice(&crc32fast::hash(payload).to_le_bytes());
        if ok(unsafe { qic_chunk_link(&mut chain, chunk.as_mut_ptr(), chunk.len(), last.into()) })
            .is_err()
        {
            return;
        }
    }
}

pub(super) fn seeds(families: &[Family]) -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (number, coder) in members(families).into_iter().enumerate() {
        for (settings, pattern, length) in cases(number) {
            let mut h = Handles::new(settings);
            let sample = coder.sample(pattern, Tape(&length).length(usize::MAX), settings);
            let stream = coder.to_stream(&mut h, &sample).unwrap();
            let ones = (h.ones as u16).to_le_bytes();
            seeds.push([&settings.0[..], &[number as u8], &length, &ones, &stream].concat());
        }
    }
    seeds
}

/// Every pattern at two lengths, and long where that makes a short stream. Settings take turns.
fn cases(turn: usize) -> impl Iterator<Item = (Settings, Pattern, [u8; 3])> {
    let usual = PATTERNS.into_iter().flat_map(|pattern| [(pattern, SHORT), (pattern, MEDIUM)]);
    let cases = usual.chain([(Pattern::Zeros, LONG), (Pattern::Sparse, LONG)]);
    cases.enumerate().map(move |(at, (pattern, length))| {
        (Settings::TYPICAL[(turn + at + at / 5) % 5], pattern, length)
    })
}

/// An input is the settings, up to four items with their lengths, and the packet.
pub(super) fn packet(input: &[u8]) {
    let mut tape = Tape(input);
    let mut h = Handles::new(tape.settings());
    // No packet may need more scratch memory than docs/limits.md says.
    h.options.max_memory = 64 << 20;
    let mut items = Vec::new();
    for _ in 0..=tape.byte() % 4 {
        let coder = tape.pick(ITEMS);
        items.push((coder, tape.length(coder.longest())));
    }
    let (decoder, packet) = (h.decoder().unwrap(), tape.0.to_vec());
    let mut first = ok(unsafe { qic_decoder_start(decoder, packet.as_ptr(), packet.len()) });
    for (coder, n) in items {
        let Calls::Item(_, get) = coder.calls else { unreachable!() };
        let mut bytes = vec![0xA5; coder.input.size(n, h.settings)];
        let read = unsafe { get(&mut h, bytes.as_mut_ptr(), n) };
        assert!(first.is_ok() || read == first, "the first error sticks");
        first = read;
        // The encoder refuses what is not sorted, no permutation, no tree or no path.
        if read.is_ok() && coder.family == Family::Arrays && n < 4096 {
            coder.to_stream(&mut h, &Sample { n, bytes }).expect(coder.name);
        }
    }
    let finished = ok(unsafe { qic_decoder_finish(decoder) });
    assert!((first.is_ok() || finished == first) && finished != Err(QIC_ERR_LIMIT));
}

pub(super) fn packet_seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (number, first) in ITEMS.iter().enumerate() {
        // Enough for batches, in a stream that is short enough for a fuzzer.
        let batches = Settings::TYPICAL.map(|settings| (settings, Pattern::Patches, BATCHES));
        let has_blocks = first.name.contains("block");
        for (settings, pattern, length) in
            cases(number).chain(batches.into_iter().filter(|_| has_blocks))
        {
            // Short items come in threes.
            let count = if length == SHORT { 3 } else { 1 };
            let (mut h, mut seed) = (Handles::new(settings), settings.0.to_vec());
            seed.push(count as u8 - 1);
            for number in (0..count).map(|step| (number + 8 * step) % ITEMS.len()) {
                let Calls::Item(put, _) = ITEMS[number].calls else { unreachable!() };
                let sample =
                    ITEMS[number].sample(pattern, Tape(&length).length(usize::MAX), settings);
                unsafe { put(&mut h, sample.bytes.as_ptr(), sample.n) }.unwrap();
                seed.push(number as u8);
                seed.extend(length);
            }
            let (mut packet, mut size) = (vec![0; 1 << 14], 0);
            let encoder = h.encoder().unwrap();
            if unsafe { qic_encoder_finish(encoder, packet.as_mut_ptr(), packet.len(), &mut size) }
                == QIC_OK
            {
                seeds.push([&seed, &packet[..size]].concat());
            }
        }
    }
    seeds
}
