//! Bad arguments, wrong requests and damage.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::{ContextModel, Error, Options};

/// A context, the length of the slice, a size and a stride, for handles with 9 contexts.
const BAD_CALLS: [(u32, usize, (u32, u32), isize); 11] = [
    (9, 16, (4, 4), 4),
    (u32::MAX, 16, (4, 4), 4),
    (9, 70, (70, 1), 0),
    (0, 16, (0, 4), 4),
    (0, 16, (4, 0), 4),
    (0, 65536, (65536, 1), 0),
    (0, 65536, (1, 65536), 1),
    (0, 15, (4, 4), 4),
    (0, 18, (4, 4), -5),
    (0, 16, (4, 4), isize::MAX),
    (0, 16, (4, 2), isize::MIN),
];

#[test]
fn a_bad_argument_sticks_until_the_end_of_its_packet() {
    let (items, options) = (transformed(1, 20, 9), options(ContextModel::Counted, 9, false));
    let (mut pair, packet) = (Pair::new(&options), round_trip(&options, &items));
    for ((context, len, size, stride), place) in
        BAD_CALLS.into_iter().flat_map(|call| [(call, 0), (call, 9)])
    {
        let mut elements = vec![1i16; len];
        for is_cost in [false, true] {
            write(&mut pair.encoder, &items[..place]);
            if is_cost {
                let cost = pair.encoder.block_cost(context, &elements, size, stride, &mut []);
                assert_eq!(cost, Err(Error::Argument));
            } else {
                pair.encoder.encode_block(context, &elements, size, stride);
            }
            write(&mut pair.encoder, &items[place..]);
            assert_eq!(pair.encoder.packet(), Err(Error::Argument));
        }

        pair.decoder.start(&packet).unwrap();
        read(&mut pair.decoder, &items[..place]);
        assert_eq!(pair.decoder.decode_block(context, &mut elements, size, stride), 0);
        assert!(context == 0 || elements.iter().all(|&element| element == 0));
        for item in &items[place..] {
            assert_eq!(block_of(item).read_like(&mut pair.decoder).extent(), 0);
        }
        assert_eq!(pair.decoder.finish(), Err(Error::Argument));
        assert_eq!(pair.round_trip(&items), packet);
    }
}

#[test]
fn savings_need_a_number_for_each_element() {
    let mut encoder = Pair::new(&Options::default()).encoder;
    for len in [1, 15, 17] {
        let cost = encoder.block_cost(0, &[1i16; 16], (4, 4), 4, &mut vec![0; len]);
        assert_eq!((cost, encoder.packet()), (Err(Error::Argument), Err(Error::Argument)));
    }
}

#[test]
fn a_value_that_does_not_fit_16_bits_is_an_error_and_leaves_zeros() {
    let mut pair = Pair::new(&Options::default());
    for (value, side) in [(32768, 4), (-32769, 4), (i32::MIN, 4), (65536, 150)] {
        let block =
            Block::of(0, (side, side), |x, y| if x + y == 2 * side - 2 { value } else { 3 });
        let packet = pair.round_trip(&[block.clone().into()]);
        let mut narrow = vec![1i16; block.values.len()];
        pair.decoder.start(&packet).unwrap();
        assert_eq!(pair.decoder.decode_block(0, &mut narrow, block.size, block.stride()), 0);
        assert!(narrow.iter().all(|&element| element == 0));
        assert_eq!(pair.decoder.finish(), Err(Error::Corrupt));
    }
}

#[test]
fn blocks_that_are_left_unread_or_were_never_written_are_an_error() {
    let mut pair = Pair::new(&Options::default());
    for others in [vec![], vec![Item::Bypass(9, 20)], bins(1, 50, 9), values(1, 50, 9)] {
        for (written, asked) in
            [(0, 9), (IN_ORDER, 0), (IN_ORDER, 40), (IN_LANES, 1400), (IN_LANES, 1600)]
        {
            let items = transformed(1, written.max(asked), 9);
            let packet = packet_of(&mut pair.encoder, &[&others, &items[..written]].concat());
            pair.decoder.start(&packet).unwrap();
            read(&mut pair.decoder, &others);
            items[..asked].iter().for_each(|item| drop(read_like(&mut pair.decoder, item)));
            assert_eq!(pair.decoder.finish(), Err(Error::Corrupt), "{asked} of {written}");
        }
    }
}

/// [`Block::read_like`] checks that even then the extent is that of the elements.
#[test]
fn damage_gives_an_error_or_other_blocks_and_the_decoder_works_on() {
    let (mut rng, mut errors) = (Rng::with_seed(1), 0);
    let mut pair = Pair::new(&options(ContextModel::Adaptive, 9, true));
    for count in [4, IN_ORDER, 700] {
        let mut items = transformed(1, count, 9);
        items.extend((0..count / 4).map(|_| any_block(&mut rng, 9, 12).into()));
        pair.reset();
        let packet = pair.round_trip(&items);
        for _ in 0..300 {
            let (mut damaged, near) = (packet.clone(), rng.usize(..packet.len().min(200)));
            let at = [near, packet.len() - 1 - near, rng.usize(..packet.len())][rng.usize(..3)];
            damaged[at] ^= 1 << rng.u8(..8);
            pair.decoder.reset();
            _ = pair.decoder.start(&damaged);
            items.iter().for_each(|item| drop(read_like(&mut pair.decoder, item)));
            errors += usize::from(pair.decoder.finish().is_err());
        }
        pair.decoder.reset();
        pair.check_decodes(&packet, &items);
    }
    assert!(errors > 300, "{errors}");
}
