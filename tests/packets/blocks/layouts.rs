//! Packets of every length, with blocks alone and among other items.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::{ContextModel, Options};

#[test]
fn packets_of_every_length_at_every_level_and_alike_under_every_model() {
    let items = transformed(1, IN_SEGMENTS, 20);
    let counts = [0, 1, 2, 7, IN_ORDER, 200, 300, 400, 500, 700, IN_LANES, IN_SEGMENTS, 3];
    let packets_at = |level, model| {
        let mut options = options(model, 20, false);
        options.level = level;
        let mut pair = Pair::new(&options);
        counts.map(|count| pair.round_trip(&items[..count]))
    };
    let [fast, default, best] = [0, 1, 2].map(|at| packets_at(LEVELS[at], MODELS[at]));
    assert!(default == packets_at(LEVELS[1], ContextModel::Counted) && default[0].is_empty());
    for (at, count) in counts.into_iter().enumerate() {
        let sizes = [&fast, &default, &best].map(|packets| packets[at].len());
        assert!(sizes[2] <= sizes[1] + sizes[1] / 100, "{count}: {sizes:?}");
        assert!(sizes[0] <= sizes[1] + sizes[1] / 8, "{count}: {sizes:?}");
    }
}

/// Segments end by their tiles, their positions or their bytes, all at a power of two.
#[test]
fn packets_that_end_around_the_end_of_a_segment() {
    let mut pair = Pair::new(&options(ContextModel::Adaptive, 1, true));
    let cases = [
        (Block::of(0, (1, 1), |_, _| 0), 1 << 16),
        (Block::of(0, (1, 1), |_, _| 40), 1 << 16),
        (Block::of(0, (64, 64), |x, y| (x ^ y) as i32), 1 << 6),
        (Block::of(0, (64, 64), |x, y| (x + y == 0).into()), 1 << 14),
    ];
    for (block, full) in cases {
        let narrow = block.narrowed().unwrap();
        for count in [full - 1, full, full + 1] {
            (0..count)
                .for_each(|_| pair.encoder.encode_block(0, &narrow, block.size, block.stride()));
            pair.decoder.start(&packet_of(&mut pair.encoder, &[])).unwrap();
            let mut read = narrow.clone();
            for _ in 0..count {
                read[0] = -1;
                pair.decoder.decode_block(0, &mut read, block.size, block.stride());
                assert!(read == narrow);
            }
            pair.decoder.finish().unwrap();
            pair.round_trip(&transformed(2, IN_ORDER, 1));
        }
    }
}

#[test]
fn segments_in_order_and_in_lanes_follow_one_another() {
    let mut items = Vec::new();
    for (seed, count) in (0..).zip([IN_ORDER, IN_LANES, IN_ORDER, 0, IN_ORDER]) {
        items.extend(transformed(seed, count, 5));
        items.resize((seed as usize + 1) << 16, Block::of(1, (1, 1), |_, _| 0).into());
    }
    let mut pair = Pair::new(&options(ContextModel::Adaptive, 5, true));
    pair.round_trip(&items[..(4 << 16) + 100]);
    assert!(pair.encoder.trained_model() == pair.decoder.trained_model());
    pair.round_trip(&transformed(9, IN_ORDER, 5));
}

#[test]
fn blocks_go_with_any_choice_of_the_other_sections() {
    let mut rng = Rng::with_seed(1);
    for options in all_options(1024) {
        let mut pair = Pair::new(&options);
        for (choice, count) in (0..32).flat_map(|choice| [1, 5, 400].map(|count| (choice, count))) {
            let mut items = transformed(choice, count, 1024);
            // The last two are items of no bits.
            let others = [
                bins(choice, count, 1024),
                values(choice, count, 1024),
                vec![Item::Bypass(1, 1); count],
                vec![Item::Uniform(0, 1)],
                vec![Item::Bits(Vec::new()), Item::Sorted(Vec::new())],
            ];
            items.extend(
                (0..)
                    .zip(others)
                    .filter(|(bit, _)| choice >> bit & 1 == 1)
                    .flat_map(|chosen| chosen.1),
            );
            rng.shuffle(&mut items);
            pair.round_trip(&items);
        }
    }
}

#[test]
fn blocks_mix_with_every_item_under_every_model_and_level() {
    let mut rng = Rng::with_seed(2);
    for (mut options, level) in
        all_options(1024).flat_map(|options| LEVELS.map(|level| (options, level)))
    {
        options.level = level;
        let mut pair = Pair::new(&options);
        for count in [2, 3, 4, 30, 1500, 5] {
            let item = |_| {
                if rng.bool() { any_block(&mut rng, 1024, 20).into() } else { any_item(&mut rng) }
            };
            pair.round_trip(&Vec::from_iter((0..count).map(item)));
        }
    }
}

#[test]
fn empty_blocks_cost_next_to_nothing() {
    let empty = |size, count| vec![Item::from(Block::of(0, size, |_, _| 0)); count];
    for (size, count, most) in [((8, 8), 1, 1), ((4, 4), 100_000, 30), ((2000, 2000), 1, 8)] {
        let len = round_trip(&Options::default(), &empty(size, count)).len();
        assert!(len <= most, "{count} of {size:?}: {len}");
    }
    // Nor do they make the other blocks dearer.
    let full = transformed(1, IN_LANES, 9);
    let blank = Item::from(Block::of(9, (8, 8), |_, _| 0));
    let mixed = full.iter().flat_map(|item| [vec![item.clone()], vec![blank.clone(); 20]].concat());
    let [alone, among] =
        [full.clone(), mixed.collect()].map(|items| round_trip(&Options::default(), &items).len());
    assert!(among < alone + 30, "{among} for {alone}");
}

#[test]
fn a_long_packet_follows_drift() {
    let half = |scale: f64| {
        let mut rng = Rng::with_seed(1);
        Vec::from_iter((0..7000).map(|_| spectrum(&mut rng, 0, (8, 8), scale).into()))
    };
    let (quiet, loud) = (half(2.0), half(90.0));
    let size_of = |items: &[Item]| round_trip(&Options::default(), items).len() as f64;
    let apart = size_of(&quiet) + size_of(&loud);
    for halves in [[&quiet[..], &loud], [&loud, &quiet]] {
        let together = size_of(&halves.concat());
        assert!(together < 1.015 * apart, "{together} for {apart}");
    }
}
