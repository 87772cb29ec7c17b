//! Any values in any shape, at any stride.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::{Coefficient, Options};

fn every_tile_size() -> impl Iterator<Item = (u32, u32)> {
    (1..=64).flat_map(|width| (1..=64).map(move |height| (width, height)))
}

#[test]
fn every_shape_alone_in_its_packet() {
    let (mut rng, mut pair) = (Rng::with_seed(1), Pair::new(&Options::default()));
    for (context, size) in (0..4).cycle().zip(every_tile_size()) {
        pair.round_trip(&[any_values(&mut rng, context, size).into()]);
    }
}

#[test]
fn every_shape_in_one_packet() {
    let mut rng = Rng::with_seed(2);
    let mut sizes = Vec::from_iter(every_tile_size());
    rng.shuffle(&mut sizes);
    let blocks =
        (0..4).cycle().zip(sizes).map(|(context, size)| any_values(&mut rng, context, size));
    round_trip(&Options::default(), &Vec::from_iter(blocks.map(Item::from)));
}

/// A batch holds up to 64 blocks that are alike, and vectors up to 64 of its bytes.
#[test]
fn batches_of_every_length() {
    let (mut rng, mut pair) = (Rng::with_seed(3), Pair::new(&Options::default()));
    let for_lanes = Block::of(0, (192, 64), |_, _| 1);
    let sizes = [(1, 1), (2, 3), (4, 4), (8, 8), (1, 64), (64, 1), (5, 30), (16, 16), (33, 17)];
    for count in (1..=66).chain([127, 128, 129]) {
        let mut items = vec![for_lanes.clone().into()];
        for size in sizes.into_iter().cycle().take(count * sizes.len()) {
            let mut block = any_values(&mut rng, count as u32, size);
            *block.values.last_mut().unwrap() |= 1;
            items.push(block.into());
        }
        pair.round_trip(&items);
    }
}

#[test]
fn a_lone_value_in_every_place() {
    let mut pair = Pair::new(&Options::default());
    for size in [(4, 4), (8, 8), (3, 21), (32, 8), (64, 1), (1, 64), (40, 37), (130, 3), (2, 70)] {
        let lone = |place: u32| {
            let value = [1, -2, 32, i32::MIN, -32768][place as usize % 5];
            Block::of(place % 4, size, |x, y| if x + y * size.0 == place { value } else { 0 })
                .into()
        };
        let items = Vec::from_iter((0..size.0 * size.1).map(lone));
        pair.round_trip(&items);
        items.chunks(3).for_each(|few| drop(pair.round_trip(few)));
    }
}

#[test]
fn large_blocks_are_tiled() {
    let (mut rng, mut pair) = (Rng::with_seed(4), Pair::new(&Options::default()));
    let sizes = [(65, 1), (1, 65), (64, 65), (128, 128), (129, 191), (65535, 1), (1, 65535)];
    for size in sizes.into_iter().cycle().take(35).chain([(65535, 5), (5, 65535), (900, 700)]) {
        let context = rng.u32(..4);
        pair.round_trip(&[any_values(&mut rng, context, size).into()]);
    }
}

#[test]
fn every_magnitude_at_the_edge_of_a_token() {
    let edges = (0..30).flat_map(|octave| (4..8).map(move |top: i64| top << octave));
    let around = (0..300).chain(edges.flat_map(|edge| [edge - 1, edge, edge + 1]));
    let values = around.flat_map(|value| [value, -value]).filter_map(|value| value.try_into().ok());
    let items = Vec::from_iter(values.map(|value| Block::of(0, (4, 4), |_, _| value).into()));
    let mut pair = Pair::new(&Options::default());
    pair.round_trip(&items);
    items.chunks(1).for_each(|one| drop(pair.round_trip(one)));
}

/// Codes `block` from rows `stride` apart, and decodes it into such rows.
fn check_stride<T>(pair: &mut Pair, block: &Block, stride: isize, expected: &[u8])
where
    T: Coefficient + PartialEq + From<i16>,
{
    let (width, height) = (block.size.0 as usize, block.size.1 as usize);
    let blank = vec![T::from(999i16); stride.unsigned_abs() * (height - 1) + width];
    let (mut spread, mut read) = (blank.clone(), blank);
    for (at, value) in block.narrowed().unwrap().into_iter().enumerate() {
        let row = if stride < 0 { height - 1 - at / width } else { at / width };
        spread[row * stride.unsigned_abs() + at % width] = value.into();
    }
    let cost = pair.encoder.block_cost(0, &spread, block.size, stride, &mut []);
    assert_eq!(cost, Ok(block.cost(&mut pair.encoder)));
    pair.encoder.encode_block(0, &spread, block.size, stride);
    assert!(packet_of(&mut pair.encoder, &[]) == expected, "{:?}, {stride}", block.size);
    pair.decoder.start(expected).unwrap();
    assert_eq!(pair.decoder.decode_block(0, &mut read, block.size, stride), block.extent());
    pair.decoder.finish().unwrap();
    assert!(read == spread, "{:?}, {stride}", block.size);
}

#[test]
fn neither_stride_nor_type_changes_the_bytes_and_gaps_between_rows_stay() {
    let (mut rng, mut pair) = (Rng::with_seed(5), Pair::new(&Options::default()));
    let sides = [1, 3, 4, 8, 16, 32, 64, 65, 150];
    for size in sides.into_iter().flat_map(|width| sides.map(|height| (width, height))) {
        let block = spectrum(&mut rng, 0, size, 300.0);
        let expected = pair.round_trip(&[block.clone().into()]);
        for stride in
            [0, 1, 77].into_iter().flat_map(|gap| [1, -1].map(|sign| sign * (block.stride() + gap)))
        {
            check_stride::<i16>(&mut pair, &block, stride, &expected);
            check_stride::<i32>(&mut pair, &block, stride, &expected);
        }
        for stride in [0, isize::MIN, isize::MAX].into_iter().filter(|_| size.1 == 1) {
            check_stride::<i16>(&mut pair, &block, stride, &expected);
        }
    }
}

#[test]
fn the_rows_of_an_encoder_may_overlap() {
    let (mut pair, line) = (Pair::new(&Options::default()), Vec::from_iter(-40..40));
    for stride in [0, 1, 5] {
        pair.encoder.encode_block(0, &line, (9, 8), stride as isize);
        let packet = packet_of(&mut pair.encoder, &[]);
        let expected = Block::of(0, (9, 8), |x, y| line[(x + y * stride) as usize]);
        pair.check_decodes(&packet, &[expected.into()]);
    }
}
