//! Whole values under contexts.

use crate::items::*;
use fastrand::Rng;
use qic_core::ContextModel::{Adaptive, Counted, Direct};
use qic_core::{Error, Level};

/// Every power of two and its neighbours, with both signs.
pub fn edges() -> impl Iterator<Item = i32> + Clone {
    let near = (0..32).flat_map(|bit| [-1, 0, 1].map(|step| (1i32 << bit).wrapping_add(step)));
    near.flat_map(|value| [value, value.wrapping_neg()])
}

#[test]
fn values_of_every_size_come_back_alone_in_order_and_in_lanes() {
    let all =
        Vec::from_iter(edges().chain(-300..300).map(|value| Item::Signed(value as u32 % 3, value)));
    for options in all_options(3) {
        let mut pair = Pair::new(&options);
        for value in edges() {
            pair.round_trip(&[Item::Signed(0, value)]);
            pair.round_trip(&[Item::Value(1, value as u32)]);
        }
        let many = Vec::from_iter(all.iter().cycle().take(70_000).cloned());
        for items in [&all, &many] {
            pair.round_trip(items);
            pair.round_trip(&[array_of(items)]);
        }
        // INT32_MIN also marks the end of a decoder's window.
        for value in [i32::MIN, i32::MAX, -128, 128] {
            pair.round_trip(&vec![Item::Signed(2, value); 70_000]);
        }
    }
}

#[test]
fn unsigned_values_are_the_signed_ones_folded() {
    let (signed, unsigned) =
        ([0, -1, 1, -2, i32::MAX, i32::MIN], [0, 1, 2, 3, u32::MAX - 1, u32::MAX]);
    let (mut pair, mut back) = (Pair::new(&options(Adaptive, 1, false)), [9; 6]);
    let packet = pair.round_trip(&signed.map(|value| Item::Signed(0, value)));
    assert_eq!(pair.round_trip(&unsigned.map(|value| Item::Value(0, value))), packet);
    pair.encoder.encode_value_array(&[0; 6], &unsigned).unwrap();
    assert_eq!(packet_of(&mut pair.encoder, &[]), packet);
    pair.decoder.start(&packet).unwrap();
    pair.decoder.decode_value_array(&[0; 6], &mut back).unwrap();
    assert_eq!((back, pair.decoder.finish()), (unsigned, Ok(())));
}

#[test]
fn packets_of_every_length_round_trip_at_every_level() {
    let items = values(1, (1 << 16) + 1, 9);
    let around = (6..=16).flat_map(|bit| (1 << bit) - 1..=(1 << bit) + 1);
    for (turn, mut options) in all_options(9).enumerate() {
        options.level = LEVELS[(turn + 1) % 3];
        let mut pair = Pair::new(&options);
        assert_eq!(pair.round_trip(&[array_of(&[])]), []);
        for count in (0..40).chain(around.clone()) {
            pair.round_trip(&items[..count]);
        }
    }
}

#[test]
fn single_values_and_arrays_agree_around_the_ends_of_segments() {
    let mut items = values(2, (2 << 20) + 700, 50);
    items
        .iter_mut()
        .step_by(1021)
        .zip(edges().cycle())
        .for_each(|(item, value)| *item = Item::Signed(3, value));
    for (model, segment) in [(Adaptive, 1 << 18), (Counted, 1 << 20)] {
        let mut pair = Pair::new(&options(model, 50, false));
        for count in [segment - 1, segment, segment + 1, 2 * segment + 700] {
            let packet = packet_of(&mut pair.encoder, &items[..count]);
            let (first, rest) = items[..count].split_at(segment - 5);
            let arrays = [array_of(first), array_of(rest)];
            assert!(pair.round_trip(&arrays) == packet, "{model:?}, {count}");
        }
    }
}

#[test]
fn state_carries_across_packets_of_very_different_sizes() {
    let counts = [3, 300_000, 1, 0, 40, 20_000, 600, 600, 0, 70_000, 5, (1 << 18) + 2, 100];
    let mut pair = Pair::new(&options(Direct, 200, true));
    for (seed, count) in (0..).zip(counts) {
        pair.round_trip(&values(seed, count, 1 + seed as u32 * 77 % 200));
        assert!(pair.encoder.trained_model().unwrap() == pair.decoder.trained_model().unwrap());
    }
}

#[test]
fn contexts_cost_bytes_only_when_used_and_very_many_may_be() {
    for model in [Counted, Adaptive] {
        let few = values(3, 5000, 8);
        assert_eq!(
            round_trip(&options(model, 8, false), &few),
            round_trip(&options(model, 1 << 20, false), &few)
        );
        // More than the 16,384 that are pooled one by one.
        for (count, contexts) in [(30_000, 1 << 20), (200_000, 20_000)] {
            let mut items = values(4, count, contexts);
            items.push(Item::Signed(contexts - 1, i32::MIN));
            let size = round_trip(&options(model, contexts, false), &items).len();
            assert!(size < count * 6 / 8, "{model:?}: {size} for {count}");
        }
    }
}

#[test]
fn a_context_out_of_range_sticks_on_both_sides() {
    let items = values(5, 40_000, 9);
    let bad_writes: [fn(&mut Pair); 4] = [
        |pair| pair.encoder.encode_signed(9, 0),
        |pair| pair.encoder.encode_value(u32::MAX, 0),
        |pair| {
            assert_eq!(
                pair.encoder.encode_signed_array(&[0, 0x8000], &[1, 2]),
                Err(Error::Argument)
            )
        },
        |pair| assert_eq!(pair.encoder.encode_value_array(&[0], &[1, 2]), Err(Error::Argument)),
    ];
    let bad_reads: [fn(&mut Pair); 4] = [
        |pair| _ = pair.decoder.decode_signed(9),
        |pair| _ = pair.decoder.decode_value(u32::MAX),
        |pair| assert_eq!(pair.decoder.decode_signed_array(&[9], &mut [0]), Err(Error::Argument)),
        |pair| assert_eq!(pair.decoder.decode_value_array(&[0], &mut []), Err(Error::Argument)),
    ];
    for (model, count) in MODELS.into_iter().flat_map(|model| [(model, 100), (model, 40_000)]) {
        let (mut pair, items) = (Pair::new(&options(model, 9, false)), &items[..count]);
        let (packet, (before, after)) = (pair.round_trip(items), items.split_at(count / 2));
        for (bad_write, bad_read) in bad_writes.into_iter().zip(bad_reads) {
            write(&mut pair.encoder, before);
            bad_write(&mut pair);
            write(&mut pair.encoder, after);
            assert_eq!(pair.encoder.packet(), Err(Error::Argument));
            pair.decoder.start(&packet).unwrap();
            read(&mut pair.decoder, before);
            bad_read(&mut pair);
            after.iter().for_each(|item| drop(read_like(&mut pair.decoder, item)));
            assert_eq!(pair.decoder.finish(), Err(Error::Argument));
            assert!(pair.round_trip(items) == packet);
        }
    }
}

#[test]
fn reading_more_or_fewer_values_is_an_error() {
    let items = values(6, 70_001, 9);
    // Values in order have no count, so only a difference of some bytes is sure to show.
    for (count, slack) in [(50, 30), (70_000, 1)] {
        for model in MODELS {
            let mut pair = Pair::new(&options(model, 9, false));
            let packet = pair.round_trip(&items[..count]);
            for count in [0, count - slack, count + slack] {
                pair.decoder.start(&packet).unwrap();
                items[..count].iter().for_each(|item| drop(read_like(&mut pair.decoder, item)));
                assert_eq!(pair.decoder.finish(), Err(Error::Corrupt), "{model:?}, {count}");
            }
        }
    }
}

#[test]
fn after_an_error_zero_and_both_signs_keep_coming() {
    for model in MODELS {
        let mut decoder = Pair::new(&options(model, 1, false)).decoder;
        decoder.start(&[]).unwrap();
        let signs = Vec::from_iter((0..2000).map(|_| decoder.decode_signed(0).signum()));
        assert!([-1, 0, 1].iter().all(|sign| signs[1900..].contains(sign)), "{model:?}");
        assert_eq!(decoder.finish(), Err(Error::Corrupt));
    }
}

#[test]
fn sizes_are_near_the_entropy() {
    const COUNT: usize = 300_000;
    type Draw = fn(&mut Rng, u32) -> i32;
    // Each with the most that the counted and the adaptive model may take, over the entropy.
    let sources: [(&str, Draw, [f64; 2]); 5] = [
        (
            "Gaussians",
            |rng, context| gaussian(rng, 0.2 * 1.35f64.powi(context as i32)),
            [1.007, 1.03],
        ),
        ("wide Gaussians", |rng, context| gaussian(rng, 40.0 + f64::from(context)), [1.006, 1.008]),
        (
            "almost all zero",
            |rng, _| if rng.u32(..200) == 0 { gaussian(rng, 3.0) } else { 0 },
            [1.04, 1.08],
        ),
        (
            "unordered",
            |rng, context| (rng.u32(1..).trailing_zeros() * 37 + context * 11) as i32 % 127,
            [1.02, 3.2],
        ),
        ("bytes of noise", |rng, _| rng.i32(-128..128), [1.003, 1.006]),
    ];
    for (name, draw, limits) in sources {
        let mut rng = Rng::with_seed(7);
        let items = Vec::from_iter(
            (0..16).cycle().take(COUNT).map(|at| Item::Signed(at, draw(&mut rng, at))),
        );
        let entropy = entropy(&items);
        for (model, most) in MODELS.into_iter().zip(limits) {
            let ratio = round_trip(&options(model, 16, false), &items).len() as f64 / entropy;
            println!("{name}, {model:?}: {ratio:.4} of {entropy:.0}");
            assert!(ratio < most);
        }
    }
    let mut rng = Rng::with_seed(8);
    let noise = Vec::from_iter((0..COUNT).map(|_| Item::Signed(0, rng.i32(..))));
    for model in MODELS {
        let sizes = [&noise, &vec![Item::Signed(0, 0); COUNT]]
            .map(|items| round_trip(&options(model, 1, false), items).len());
        println!("noise and zeros, {model:?}: {sizes:?}");
        assert!(sizes[0] < 4 * COUNT + COUNT / 1000 && sizes[1] < 60);
    }
}

#[test]
fn long_counted_packets_follow_drift_almost_as_the_best_level_does() {
    const COUNT: usize = 1_000_000;
    let scales: [fn(usize) -> f64; 3] = [
        |at| if at < COUNT / 2 { 1.0 } else { 30.0 },
        |at| 1.0 + 100.0 * (-((at % 20_000) as f64) / 4000.0).exp(),
        |at| if at / 3000 % 2 == 0 { 2.0 } else { 20.0 },
    ];
    for (case, scale) in scales.into_iter().enumerate() {
        let mut rng = Rng::with_seed(1);
        let values = (0..COUNT).map(|at| gaussian(&mut rng, scale(at)));
        let items = [Item::Array(vec![0; COUNT], values.collect())];
        let [default, best] = [Level::Default, Level::Best].map(|level| {
            let mut options = options(Counted, 1, false);
            options.level = level;
            round_trip(&options, &items).len()
        });
        assert!(1000 * default < 1015 * best, "case {case}: {default} for {best}");
    }
}

#[test]
fn a_short_counted_packet_is_pooled_only_where_that_pays() {
    let sizes = |items: &[Item]| {
        [Counted, Adaptive].map(|model| round_trip(&options(model, 16, false), items).len())
    };
    let mut rng = Rng::with_seed(1);
    for contexts in [1, 16] {
        let smooth = (0..100).map(|at| Item::Signed(at % contexts, gaussian(&mut rng, 4.0)));
        let [counted, adaptive] = sizes(&Vec::from_iter(smooth));
        assert_eq!(counted, adaptive);
        let spaced = (0..200).map(|at| Item::Signed(at % contexts, 32 * rng.i32(1..4)));
        let [counted, adaptive] = sizes(&Vec::from_iter(spaced));
        assert!(2 * counted < adaptive, "{counted} for {adaptive}");
    }
}

/// The cliff that `qic/packet.h` and the guide describe.
#[test]
fn only_values_that_fold_into_a_byte_keep_the_statistics_of_their_low_bits() {
    const COUNT: usize = 80_000;
    let bits = |model, value| {
        let items = [Item::Array(vec![0; COUNT], vec![value; COUNT])];
        8 * round_trip(&options(model, 1, false), &items).len() / COUNT
    };
    assert_eq!([-128, 127, -129, 128].map(|value| bits(Counted, value)), [0, 0, 5, 5]);
    let unsigned_300 = [Item::Array(vec![0; 200_000], vec![150; 200_000])];
    assert_eq!(round_trip(&options(Counted, 1, false), &unsigned_300).len() / 1000, 125);
    assert_eq!([-7, 7, 10, 100].map(|value| bits(Adaptive, value)), [0, 0, 1, 4]);
}
