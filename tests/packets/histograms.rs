//! Values under the caller's own histograms.

use crate::items::*;
use crate::values::edges;
use fastrand::Rng;
use qic_core::{COST_ONE_BIT, ContextModel, Error, TrainedModel};

/// The histograms of signed values between -200 and 200.
pub fn histograms_of(items: &[Item], contexts: u32) -> TrainedModel {
    let mut counts = vec![0; 401 * contexts as usize];
    for item in items {
        let Item::Signed(context, value) = *item else { unreachable!() };
        counts[401 * context as usize + usize::try_from(value + 200).unwrap()] += 1;
    }
    TrainedModel::from_signed_histograms(&counts, 401, -200).unwrap()
}

fn pair_of(model: &TrainedModel) -> Pair {
    Pair::starting_from(&options(ContextModel::Counted, model.contexts(), false), model)
}

#[test]
fn true_histograms_reach_the_entropy_in_long_and_short_packets() {
    for (contexts, most) in [(24, 1.005), (255, 1.01), (256, 1.01), (600, 1.025)] {
        let items = values(1, 200_000, contexts);
        let (mut pair, entropy) = (pair_of(&histograms_of(&items, contexts)), entropy(&items));
        let whole = pair.round_trip(&items).len() as f64;
        let parts: usize = items.chunks(400).map(|items| pair.round_trip(items).len()).sum();
        println!(
            "{contexts} contexts: {} whole, {} in parts",
            whole / entropy,
            parts as f64 / entropy
        );
        assert!(whole < most * entropy && (parts as f64) < most * entropy + 2.0 * 500.0);
    }
}

#[test]
fn histograms_serve_every_model_alike_and_do_not_adapt() {
    let (model, items) = (histograms_of(&values(2, 9000, 24), 24), values(3, (1 << 20) + 3, 24));
    for items in [&items[..300], &[array_of(&items)]] {
        let packet = pair_of(&model).round_trip(items);
        for options in all_options(24).skip(3) {
            let mut pair = Pair::starting_from(&options, &model);
            pair.round_trip(&values(4, 500, 24));
            assert!(pair.round_trip(items) == packet, "{options:?}");
            assert!(pair.decoder.trained_model().unwrap() == model);
        }
    }
}

#[test]
fn values_that_a_histogram_rules_out_come_back() {
    let rows = [[0; 4], [7, 0, 0, 0], [0, 0, 0, u32::MAX], [u32::MAX, 1, 0, u32::MAX]].concat();
    for least in [0, -2, 125, 1000, -70_000, i32::MIN, i32::MAX - 3] {
        for contexts in [4, 400] {
            let model =
                TrainedModel::from_signed_histograms(&rows.repeat(contexts / 4), 4, least).unwrap();
            let near = (-300..300).map(|step| least.wrapping_add(step));
            let items =
                edges().chain(near).flat_map(|value| (0..4).map(move |at| Item::Signed(at, value)));
            let (mut pair, items) = (pair_of(&model), Vec::from_iter(items.cycle().take(70_000)));
            for count in [1, 500, 3200, items.len()] {
                pair.round_trip(&items[..count]);
            }
            let cost = pair.encoder.signed_cost(1, least + 1).unwrap();
            assert!(cost >= 15 * COST_ONE_BIT || contexts > 255, "{least}: {cost}");
        }
    }
}

#[test]
fn a_narrow_histogram_is_kept_exactly_wherever_it_lies() {
    let mut rng = Rng::with_seed(5);
    for least in [-60, 5000, -1_000_000, i32::MIN, i32::MAX - 119] {
        // Four values of 120, so that each takes two bits.
        let (mut counts, columns) = ([0; 120], [0, 33, 34, 119]);
        columns.iter().for_each(|&column| counts[column as usize] = 5);
        let items =
            Vec::from_iter((0..80_000).map(|_| Item::Signed(0, least + columns[rng.usize(..4)])));
        let mut pair = pair_of(&TrainedModel::from_signed_histograms(&counts, 120, least).unwrap());
        for count in [400, items.len()] {
            let size = pair.round_trip(&items[..count]).len();
            assert!(size < count / 4 + count / 400 + 4, "{least}: {size} for {count}");
        }
    }
}

#[test]
fn the_widest_histogram_of_unsigned_values_is_kept_in_ranges() {
    let (counts, mut rng) = (vec![1; 1 << 16], Rng::with_seed(6));
    let items = Vec::from_iter((0..20_000).map(|_| Item::Value(0, rng.u32(..1 << 16))));
    let size =
        pair_of(&TrainedModel::from_histograms(&counts, 1 << 16).unwrap()).round_trip(&items).len();
    assert!(size < 2 * 20_000 + 200, "{size}");
}

#[test]
fn histograms_of_no_shape_are_refused() {
    for (len, width, error) in [
        (0, 1, Error::Argument),
        (4, 0, Error::Argument),
        (5, 2, Error::Argument),
        (65537, 65537, Error::Limit),
    ] {
        assert_eq!(TrainedModel::from_histograms(&vec![1; len], width), Err(error));
    }
    assert_eq!(TrainedModel::from_signed_histograms(&[1, 1], 2, i32::MAX), Err(Error::Argument));
}
