//! Bins under each model, and the items that are made of them.

use crate::items::*;
use fastrand::Rng;
use qic_core::{ContextModel, Decoder, Error, Options};

#[test]
fn any_mix_of_items_round_trips_on_reused_handles() {
    let mut rng = Rng::with_seed(1);
    for options in all_options(1024) {
        let mut pair = Pair::new(&options);
        for count in (0..100).chain([20_000]) {
            let items: Vec<Item> = (0..count).map(|_| any_item(&mut rng)).collect();
            let packet = pair.round_trip(&items);
            assert!(options.carry || packet == round_trip(&options, &items));
        }
    }
}

#[test]
fn lanes_round_trip_around_word_and_chunk_edges() {
    let edges =
        [64, 128, 1 << 16, 5 << 16, 21 << 16].into_iter().flat_map(|edge| edge - 1..=edge + 1);
    for count in edges {
        let size = round_trip(&options(ContextModel::Counted, 1, false), &bins(2, count, 1)).len();
        assert!(size <= count / 8 + 20, "{count}: {size}");
    }
    // Lanes that are first used late have short first chunks.
    let mut late: Vec<Item> = (0..1100).map(|context| Item::Bin(context + 2, true)).collect();
    late.extend(bins(3, 30_000, 2));
    for model in MODELS {
        round_trip(&options(model, 1 << 16, false), &late);
        round_trip(&options(model, 1 << 16, false), &bins(4, 500_000, 1 << 16));
    }
}

#[test]
fn unused_contexts_cost_no_bytes() {
    for model in MODELS {
        let items = bins(5, 5000, 8);
        assert_eq!(
            round_trip(&options(model, 8, false), &items),
            round_trip(&options(model, 1 << 20, false), &items)
        );
    }
}

#[test]
fn sizes_are_near_the_entropy() {
    let items = bins(6, 400_000, 12);
    let entropy = entropy(&items);
    for (model, most) in MODELS.into_iter().zip([1.004, 1.015, 1.02]) {
        let size = round_trip(&options(model, 12, false), &items).len() as f64;
        assert!(size < most * entropy, "{model:?}: {size} for {entropy}");
    }

    let mut rng = Rng::with_seed(7);
    let (mut items, mut ideal) = (Vec::new(), 0.0);
    for _ in 0..200_000 {
        let probability = rng.u32(1..65536);
        let bit = rng.u32(..65536) < probability;
        ideal -=
            (f64::from(if bit { probability } else { 65536 - probability }) / 65536.0).log2() / 8.0;
        items.push(Item::Prob(probability, bit));
    }
    for (model, most) in MODELS.into_iter().zip([1.005, 1.005, 1.0002]) {
        let size = round_trip(&options(model, 1, false), &items).len() as f64;
        assert!(size < most * ideal, "{model:?}: {size} for {ideal}");
    }

    let digits = vec![Item::Uniform(2, 3); 10_000];
    assert_eq!(round_trip(&Options::default(), &digits).len(), 1982);
}

#[test]
fn reading_more_or_fewer_bins_is_an_error() {
    for model in MODELS {
        let (options, items) = (options(model, 4, false), bins(8, 1200, 4));
        let packet = round_trip(&options, &items[..1000]);
        let mut pair = Pair::new(&options);
        // Direct bins have no count, so only a difference of some bytes is sure to show.
        let slack = if model == ContextModel::Direct { 200 } else { 1 };
        for count in [0, 1000 - slack, 1000 + slack] {
            pair.decoder.start(&packet).unwrap();
            items[..count].iter().for_each(|item| drop(read_like(&mut pair.decoder, item)));
            assert_eq!(pair.decoder.finish(), Err(Error::Corrupt), "{model:?}, {count}");
        }
        pair.check_decodes(&packet, &items[..1000]);
    }
}

#[test]
fn after_an_error_both_bin_values_keep_coming() {
    for model in MODELS {
        let mut decoder = Decoder::new(&options(model, 1, false)).unwrap();
        decoder.start(&[]).unwrap();
        // Direct bins that are sure take so little that the end is slow to show.
        assert!(
            (0..1 << 20).any(|_| (decoder.decode_bin(0), decoder.status()).1.is_err()),
            "{model:?}"
        );
        let ones = (0..1000).filter(|_| decoder.decode_bin(0)).count();
        assert!((400..600).contains(&ones), "{model:?}");
        assert_eq!(decoder.finish(), Err(Error::Corrupt));
    }
}

#[test]
fn direct_bins_come_back_against_any_probability() {
    let options = options(ContextModel::Direct, 1, false);
    for probability in [0, 1, 2, 3, 32768, 65533, 65534, 65535, 65536] {
        for count in [1, 2, 3, 7, 5000] {
            for bit in [false, true] {
                let size = round_trip(&options, &vec![Item::Prob(probability, bit); count]).len();
                assert!(size <= 15 * count / 8 + 3, "{probability}, {bit}: {size}");
            }
        }
    }
    let mut encoder = Pair::new(&options).encoder;
    encoder.encode_bin_prob(65537, true);
    assert_eq!(encoder.packet(), Err(Error::Argument));
}

#[test]
fn short_carried_packets_of_direct_bins_stay_near_the_entropy() {
    let items = bins(14, 200_000, 12);
    let [adaptive, direct] = LEARNING_MODELS.map(|model| {
        let mut pair = Pair::new(&options(model, 12, true));
        items.chunks(1000).map(|items| pair.round_trip(items).len()).sum::<usize>() as f64
    });
    assert!(direct < 1.025 * entropy(&items) && direct < 0.9 * adaptive, "{direct}, {adaptive}");
}
