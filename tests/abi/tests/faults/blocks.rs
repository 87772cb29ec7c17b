//! Blocks at guard pages and behind bad pointers, and the memory that docs/limits.md states for them.

use crate::allocator::watch;
use crate::pages::Pages;
use fastrand::Rng;
use qic_abi_tests::coders::{Handles, Settings, ok};
use qic_abi_tests::*;
use std::ptr::{null, null_mut};

/// A context, a width and a height.
type Request = (u32, u32, u32);

const LONGEST_SIDE: usize = 150;

fn handles() -> Handles {
    Handles::new(Settings::TYPICAL[0])
}

fn noise(bits: u32) -> Vec<i32> {
    let mut random = Rng::with_seed(1);
    (0..2 * LONGEST_SIDE * LONGEST_SIDE).map(|_| random.i32(..) >> (32 - bits)).collect()
}

/// Each block starts at another place in `elements`. Returns the packet's size.
fn encode(
    h: &mut Handles,
    blocks: impl Iterator<Item = Request>,
    elements: &[i32],
    room: &mut [u8],
) -> usize {
    let (encoder, mut size) = (h.encoder().unwrap(), 0);
    for (at, (context, width, height)) in blocks.enumerate() {
        let block =
            elements[at * 61 % (elements.len() / 2)..][..(width * height) as usize].as_ptr();
        unsafe { qic_encode_block32(encoder, context, block, width, height, width as isize) };
    }
    ok(unsafe { qic_encoder_finish(encoder, room.as_mut_ptr(), room.len(), &mut size) }).unwrap();
    size
}

/// Stops at the first error, as a codec would.
fn decode(h: &mut Handles, blocks: impl Iterator<Item = Request>, packet: &[u8]) -> qic_status {
    let (decoder, mut row) = (h.decoder().unwrap(), [0; LONGEST_SIDE]);
    unsafe {
        qic_decoder_start(decoder, packet.as_ptr(), packet.len());
        for (context, width, height) in blocks.take_while(|_| qic_decoder_status(decoder) == QIC_OK)
        {
            qic_decode_block32(decoder, context, row.as_mut_ptr(), width, height, 0);
        }
        qic_decoder_finish(decoder)
    }
}

#[test]
fn a_smaller_block_than_was_written_is_never_overrun() {
    const MARK: i16 = 0x5A5A;
    let (mut h, mut pages, mut room) = (handles(), Pages::new(1 << 17), vec![0; 1 << 18]);
    let sides = [1, 3, 4, 7, 8, 16, 33, 64, 65, LONGEST_SIDE as u32];
    let sizes = || sides.into_iter().flat_map(|width| sides.map(|height| (width, height)));
    let mut random = Rng::with_seed(1);
    for (written, bits) in sizes().zip([3, 12, 16].into_iter().cycle()) {
        // In order, or with enough for lanes.
        let count = if random.bool() { 1 } else { 1 + 20_000 / (written.0 * written.1) as usize };
        let blocks = std::iter::repeat_n((0, written.0, written.1), count);
        let size = encode(&mut h, blocks, &noise(bits), &mut room);
        for (width, height) in sizes().filter(|asked| asked.0 <= written.0 && asked.1 <= written.1)
        {
            let pitch = width as usize + random.usize(..3);
            let span = pitch * (height as usize - 1) + width as usize;
            for at_end in [false, true] {
                let bytes = if at_end { pages.last(2 * span) } else { pages.first(2 * span) };
                let elements = unsafe { bytes.align_to_mut::<i16>().1 };
                elements.fill(MARK);
                let (first, stride) = if random.bool() {
                    (0, pitch as isize)
                } else {
                    (span - width as usize, -(pitch as isize))
                };
                unsafe {
                    let (decoder, block) = (h.decoder().unwrap(), elements.as_mut_ptr().add(first));
                    ok(qic_decoder_start(decoder, room.as_ptr(), size)).unwrap();
                    for _ in 0..count.min(20) {
                        assert!(
                            qic_decode_block16(decoder, 0, block, width, height, stride)
                                < width + height
                        );
                    }
                    _ = ok(qic_decoder_finish(decoder));
                }
                let mut gaps = elements.chunks(pitch).flat_map(|row| &row[width as usize..]);
                assert!(gaps.all(|&element| element == MARK), "{width} x {height} of {written:?}");
            }
        }
    }
}

#[test]
fn a_bad_pointer_size_or_stride_is_refused_untouched() {
    let (mut h, mut pages) = (handles(), Pages::new(1));
    let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
    let guard = pages.last(0).as_mut_ptr().cast::<i16>();
    let cases = [
        (null_mut(), 4, 4, 4, QIC_ERR_ARGUMENT),
        (guard.wrapping_byte_add(1), 4, 4, 4, QIC_ERR_ARGUMENT),
        (guard, 0, 4, 4, QIC_ERR_ARGUMENT),
        (guard, 4, 0, 4, QIC_ERR_ARGUMENT),
        (guard, 65536, 1, 0, QIC_ERR_ARGUMENT),
        (guard, u32::MAX, u32::MAX, 0, QIC_ERR_ARGUMENT),
        (guard, 4, 4, isize::MAX, QIC_ERR_LIMIT),
        (guard, 4, 2, isize::MIN, QIC_ERR_LIMIT),
    ];
    for (block, width, height, stride, expected) in cases {
        let (narrow, wide, nowhere) = (block, block.cast::<i32>(), null_mut());
        unsafe {
            let calls: [&dyn Fn(); 4] = [
                &|| qic_encode_block16(encoder, 0, narrow, width, height, stride),
                &|| qic_encode_block32(encoder, 0, wide, width, height, stride),
                &|| {
                    assert_eq!(
                        qic_encoder_block16_cost(
                            encoder, 0, narrow, width, height, stride, nowhere
                        ),
                        u64::MAX
                    )
                },
                &|| {
                    assert_eq!(
                        qic_encoder_block32_cost(encoder, 0, wide, width, height, stride, nowhere),
                        u64::MAX
                    )
                },
            ];
            for call in calls {
                call();
                assert_eq!(qic_encoder_finish(encoder, null_mut(), 0, &mut 0), expected);
            }
            ok(qic_decoder_start(decoder, null(), 0)).unwrap();
            assert_eq!(qic_decode_block16(decoder, 0, narrow, width, height, stride), 0);
            assert_eq!(qic_decode_block32(decoder, 0, wide, width, height, stride), 0);
            assert_eq!(qic_decoder_finish(decoder), expected);
        }
    }
}

/// The peaks of an encoder and a decoder from their making on, less twice and once the packet.
fn memory(contexts: u32, bits: u32, blocks: impl Iterator<Item = Request> + Clone) -> [isize; 2] {
    let (mut h, elements, mut room) = (handles(), noise(bits), vec![0; 1 << 25]);
    h.options.contexts = contexts;
    let (size, encoding) = watch(|| encode(&mut h, blocks.clone(), &elements, &mut room));
    let decoding = watch(|| ok(decode(&mut h, blocks, &room[..size])).unwrap()).1;
    [encoding.peak - 2 * size as isize, decoding.peak - size as isize]
}

fn check_figure(name: &str, found: [isize; 2], most: [isize; 2]) {
    println!("{name}: {found:?}");
    assert!(found[0] <= most[0] && found[1] <= most[1], "{name}: {found:?}");
}

#[test]
fn memory_follows_a_segment_and_not_the_packet() {
    check_figure("one block", memory(1, 4, [(0, 8, 8)].into_iter()), [100_000, 100_000]);
    for (side, bits, elements) in
        [(1, 4, 1 << 19), (8, 4, 1 << 22), (150, 4, 1 << 22), (8, 32, 1 << 20)]
    {
        let blocks = std::iter::repeat_n((0, side, side), elements / (side * side) as usize);
        check_figure(
            &format!("side {side}, {bits} bits"),
            memory(1, bits, blocks),
            [8 << 20, 2 << 20],
        );
    }
}

#[test]
fn memory_follows_the_contexts_and_shapes_in_use() {
    // One more than a power of two, where a buffer has just doubled.
    const MANY: u32 = (1 << 14) + 1;
    let with = |contexts, used| memory(contexts, 4, (0..MANY).map(|at| (at % used, 1, 1)));
    let each = |more: [isize; 2], base: [isize; 2], parts| {
        [0, 1].map(|side| (more[side] - base[side]) / parts)
    };
    // That is 4 beyond what the bins of a counted handle take.
    check_figure("declared", each(with(MANY, 1), with(1, 1), MANY as isize), [40, 40]);
    check_figure("in use", each(with(MANY, MANY), with(MANY, 1), MANY as isize), [540, 540]);
    check_figure("every shape", memory(1, 2, every_shape()), [8 << 20, 4 << 20]);
}

fn every_shape() -> impl Iterator<Item = Request> + Clone {
    (0..4096).map(|at| (0, 1 + at % 64, 1 + at / 64))
}

/// Buffers never shrink, so the one decoder ends up with the worst of each.
#[test]
fn forged_packets_take_bounded_memory() {
    let (mut h, mut random, mut room) = (handles(), Rng::with_seed(1), vec![0; 1 << 22]);
    let requests = || every_shape().filter(|&(_, width, height)| width.min(height) < 5);
    let size = encode(&mut h, requests().cycle().take(5000), &noise(2), &mut room);
    let mut packet = room[..size].to_vec();
    let ((), books) = watch(|| {
        for round in 0..4000 {
            // Lengths and counts come first, at both ends of a section.
            packet.copy_from_slice(&room[..size]);
            let (len, kept) = (random.usize(1..60), random.usize(1..40));
            if round % 2 == 0 {
                random.fill(&mut packet[size - kept - len..][..len]);
            } else {
                random.fill(&mut packet[kept - 1..][..len]);
            }
            _ = ok(decode(&mut h, requests().cycle().take(300), &packet));
        }
    });
    println!("{} for a packet of {size}", books.peak);
    assert!(books.peak < 16 << 20, "{books:?}");
}

/// In its saved form each context has one distribution, and in memory room for all.
#[test]
fn a_loaded_model_takes_up_to_sixteen_times_its_saved_size() {
    let (mut h, mut room, mut size) = (handles(), vec![0; 1 << 20], 0);
    (h.options.contexts, h.options.model, h.options.carry) = (4097, QIC_MODEL_ADAPTIVE, 1);
    encode(&mut h, (0..4097).map(|context| (context, 1, 1)), &noise(2), &mut room);
    let [mut learnt, mut loaded] = [null_mut(); 2];
    unsafe {
        ok(qic_encoder_get_model(h.encoder().unwrap(), &mut learnt)).unwrap();
        ok(qic_model_save(learnt, room.as_mut_ptr(), room.len(), &mut size)).unwrap();
        let books = watch(|| ok(qic_model_load(room.as_ptr(), size, &mut loaded)).unwrap()).1;
        assert!(books.peak < 16 * size as isize, "{books:?} for {size}");
        [learnt, loaded].into_iter().for_each(|model| qic_model_free(model));
    }
}
