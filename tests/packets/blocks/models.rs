//! Carry, training, saved models and copied state.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::ContextModel::{Adaptive, Counted};
use qic_core::{Encoder, Error, TrainedModel};

const CONTEXTS: u32 = 30;

fn source(seed: u64, count: usize) -> Vec<Item> {
    transformed(seed, count, CONTEXTS)
}

fn trainer() -> Encoder {
    let mut encoder = Encoder::new(&options(Adaptive, CONTEXTS, false)).unwrap();
    encoder.train().unwrap();
    encoder
}

fn summary_of(items: &[Item]) -> TrainedModel {
    let mut encoder = trainer();
    packet_of(&mut encoder, items);
    encoder.trained_model().unwrap()
}

#[test]
fn carried_state_and_its_model_shrink_short_packets() {
    for (kind, lessons) in LEARNING_MODELS.into_iter().zip([20, 2000]) {
        let (fresh, items) = (options(kind, CONTEXTS, false), source(1, IN_ORDER));
        let cold = round_trip(&fresh, &items);
        let mut carrying = Pair::new(&options(kind, CONTEXTS, true));
        source(2, 4000).chunks(lessons).for_each(|items| drop(carrying.round_trip(items)));
        let model = carrying.encoder.trained_model().unwrap();
        assert!(carrying.decoder.trained_model().unwrap() == model);
        let warm = carrying.round_trip(&items);
        assert!(warm.len() * 100 < cold.len() * 97, "{} for {}", warm.len(), cold.len());
        carrying.reset();
        assert_eq!(carrying.round_trip(&items), cold);

        let mut pair = Pair::starting_from(&fresh, &model);
        assert_eq!([pair.round_trip(&items), pair.round_trip(&items)], [&warm[..]; 2]);
        pair.encoder.clear_trained_model().and(pair.decoder.clear_trained_model()).unwrap();
        assert_eq!(pair.round_trip(&items), cold);
    }
}

#[test]
fn a_summary_shrinks_short_packets_under_every_model() {
    let (model, items) = (summary_of(&source(1, 5000)), source(2, 1000));
    for options in MODELS.map(|kind| options(kind, CONTEXTS, false)) {
        let [cold, trained] =
            [Pair::new(&options), Pair::starting_from(&options, &model)].map(|mut pair| {
                items.chunks(10).map(|items| pair.round_trip(items).len()).sum::<usize>()
            });
        assert!(trained * 100 < cold * 97, "{trained} for {cold}");
    }
    let mut misfit = Encoder::new(&options(Counted, CONTEXTS + 1, false)).unwrap();
    assert_eq!(misfit.set_trained_model(&model), Err(Error::Argument));
}

#[test]
fn a_summary_has_every_block_however_its_packet_ends() {
    let endings: [fn(&mut Encoder); 4] = [
        |encoder| drop(packet_of(encoder, &[])),
        Encoder::reset,
        Encoder::next_packet,
        |encoder| {
            encoder.fail(Error::Argument);
            assert!(encoder.packet().is_err());
        },
    ];
    for (count, len) in [(300, 7), (3 * IN_LANES, IN_LANES), (IN_SEGMENTS, IN_SEGMENTS)] {
        let (items, mut finisher) = (source(1, count), trainer());
        items.chunks(len).for_each(|items| drop(packet_of(&mut finisher, items)));
        let expected = finisher.trained_model().unwrap();
        assert!(expected.saved_size() > 5000);
        for end in endings {
            let mut encoder = trainer();
            for items in items.chunks(len) {
                write(&mut encoder, items);
                let open = encoder.trained_model();
                end(&mut encoder);
                assert!(encoder.trained_model() == open);
            }
            assert!(encoder.trained_model().unwrap() == expected);
        }
    }
}

#[test]
fn training_keeps_the_bytes_and_counts_only_what_follows_it_and_stays() {
    let (items, detour) = (source(1, IN_SEGMENTS), source(2, IN_SEGMENTS));
    let options = options(Adaptive, CONTEXTS, false);
    for (before, count) in [(0, 50), (9, 50), (IN_SEGMENTS / 2, IN_SEGMENTS)] {
        for mut encoder in [Encoder::new(&options).unwrap(), trainer()] {
            write(&mut encoder, &items[..before]);
            encoder.train().unwrap();
            encoder.checkpoint().unwrap();
            write(&mut encoder, &detour[..count]);
            encoder.rollback().unwrap();
            encoder.checkpoint().unwrap();
            let packet = packet_of(&mut encoder, &items[before..count]);
            assert!(packet == packet_of(&mut Encoder::new(&options).unwrap(), &items[..count]));
            // A summary depends a little on where its segments end.
            let (model, mut straight) = (encoder.trained_model().unwrap(), trainer());
            write(&mut straight, &items[..before]);
            straight.train().unwrap();
            write(&mut straight, &items[before..count]);
            assert!(model == straight.trained_model().unwrap());
            assert!(count == IN_SEGMENTS || model == summary_of(&items[before..count]));
        }
    }
}

#[test]
fn a_saved_model_has_the_later_version_only_if_it_knows_blocks() {
    let version = |encoder: &Encoder| saved(&encoder.trained_model().unwrap())[4];
    let block = source(1, 1);
    for mut encoder in [trainer(), Encoder::new(&options(Adaptive, CONTEXTS, true)).unwrap()] {
        packet_of(&mut encoder, &bins(1, 50, CONTEXTS));
        block_of(&block[0]).cost(&mut encoder);
        encoder.checkpoint().unwrap();
        write(&mut encoder, &block);
        encoder.rollback().unwrap();
        assert_eq!(version(&encoder), 1);
        packet_of(&mut encoder, &values(1, 50, CONTEXTS));
        assert_eq!(version(&encoder), 2);
        packet_of(&mut encoder, &block);
        assert_eq!(version(&encoder), 3);
    }
}

/// The checksum is made right, as a forger would.
#[test]
fn a_forged_model_is_refused_or_serves_both_sides() {
    let (mut rng, mut loaded) = (Rng::with_seed(1), 0);
    let (honest, items) = (saved(&summary_of(&source(1, 40))), source(2, 700));
    let words = (honest.len() - 4) / 2;
    for round in 0..1500 {
        let mut body = honest[..honest.len() - 4].to_vec();
        let numbers = [0, 1, 8191, 0x7FFF, 0x8000, 0xFFFF, rng.u16(..)];
        let pair = [(); 2].map(|()| rng.choice(numbers).unwrap().to_le_bytes());
        let run = body.as_chunks_mut().0[rng.usize(6..words)..].iter_mut().take(1 << rng.u8(..8));
        run.zip(pair.into_iter().cycle()).for_each(|(place, number)| *place = number);
        body.extend(crc32fast::hash(&body).to_le_bytes());
        match TrainedModel::load(&body) {
            Ok(model) => {
                let mut pair = Pair::starting_from(&options(Adaptive, CONTEXTS, true), &model);
                block_of(&items[round % 700]).cost(&mut pair.encoder);
                pair.round_trip(&items[..[IN_ORDER, 700][round % 2]]);
                pair.round_trip(&items[..9]);
                loaded += 1;
            }
            Err(error) => assert_eq!(error, Error::Corrupt),
        }
    }
    assert!((30..1000).contains(&loaded), "{loaded}");
}

#[test]
fn both_sides_know_and_hand_over_the_same_at_any_place_in_any_packet() {
    let (model, next) = (summary_of(&source(9, 300)), source(8, IN_ORDER));
    for (carry, is_trained) in [(false, false), (true, false), (false, true), (true, true)] {
        let options = options(Adaptive, CONTEXTS, carry);
        let new =
            || if is_trained { Pair::starting_from(&options, &model) } else { Pair::new(&options) };
        let (mut pair, mut heir) = (new(), new());
        for (seed, count) in (0..).zip([10, IN_LANES, IN_ORDER, IN_SEGMENTS, 200]) {
            let (items, mut seen) = (source(seed, count), Vec::new());
            let parts = [&items[..0]].into_iter().chain(items.chunks(count / 5));
            for part in parts.clone() {
                write(&mut pair.encoder, part);
                pair.encoder.estimate().unwrap();
                heir.encoder.copy_state(&pair.encoder).unwrap();
                seen.push((pair.encoder.trained_model(), packet_of(&mut heir.encoder, &next)));
            }
            pair.decoder.start(&packet_of(&mut pair.encoder, &[])).unwrap();
            for (part, (known, packet)) in parts.zip(seen) {
                read(&mut pair.decoder, part);
                assert!(pair.decoder.trained_model() == known, "{options:?}, {count}");
                heir.decoder.copy_state(&pair.decoder).unwrap();
                heir.check_decodes(&packet, &next);
            }
            pair.decoder.finish().unwrap();
        }
    }
}

#[test]
fn copied_state_acts_as_if_it_had_been_carried() {
    let (items, carrying) = (source(1, IN_ORDER), options(Adaptive, CONTEXTS, true));
    for carry in [false, true] {
        let (mut parent, mut heir) =
            (Pair::new(&carrying), Pair::new(&options(Adaptive, CONTEXTS, carry)));
        for (seed, count) in (2..).zip([0, IN_ORDER, IN_LANES, 9]) {
            heir.round_trip(&source(seed + 9, 900));
            parent.round_trip(&source(seed, count));
            heir.encoder.copy_state(&parent.encoder).unwrap();
            heir.decoder.copy_state(&parent.decoder).unwrap();
            assert_eq!(heir.round_trip(&items), parent.round_trip(&items));
        }
        if carry {
            assert_eq!(heir.round_trip(&items), parent.round_trip(&items));
            heir.reset();
        }
        assert_eq!(heir.round_trip(&items), round_trip(&carrying, &items));
    }
}

#[test]
fn state_is_copied_only_from_the_same_model_and_before_the_first_block() {
    let (options, items) = (options(Adaptive, CONTEXTS, true), source(3, 1));
    let [first, second] = [1, 2].map(|seed| summary_of(&source(seed, 300)));
    let models = [None, Some(&first), Some(&second)];
    let new = |model: Option<_>| {
        model.map_or(Pair::new(&options), |model| Pair::starting_from(&options, model))
    };
    for (own, other) in models.into_iter().flat_map(|own| models.map(|other| (own, other))) {
        let (mut heir, mut parent) = (new(own), new(other));
        parent.round_trip(&source(4, 20));
        let expected = if own == other { Ok(()) } else { Err(Error::Argument) };
        assert_eq!(heir.encoder.copy_state(&parent.encoder), expected);
        assert_eq!(heir.decoder.copy_state(&parent.decoder), expected);

        heir.decoder.start(&packet_of(&mut heir.encoder, &items)).unwrap();
        read(&mut heir.decoder, &items);
        write(&mut heir.encoder, &items);
        let late = [
            heir.encoder.copy_state(&parent.encoder),
            heir.decoder.copy_state(&parent.decoder),
            heir.encoder.set_trained_model(&first),
            heir.decoder.set_trained_model(&first),
        ];
        assert_eq!(late, [Err(Error::State); 4]);
    }
}
