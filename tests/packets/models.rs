//! Models to start from, and state that moves between handles.

use crate::items::*;
use fastrand::Rng;
use qic_core::{ContextModel, Encoder, Error, TrainedModel};

/// Bins and values in turn.
fn both(seed: u64, count: usize, contexts: u32) -> Vec<Item> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|at| [bin, value][at % 2](&mut rng, contexts)).collect()
}

type Source = fn(u64, usize, u32) -> Vec<Item>;

/// Each model that learns, with bins and with values.
fn cases() -> impl Iterator<Item = (ContextModel, Source)> {
    LEARNING_MODELS.into_iter().flat_map(|model| [(model, bins as Source), (model, values)])
}

#[test]
fn carried_state_and_its_model_shrink_short_packets() {
    for (kind, source) in cases() {
        let (fresh, items) = (options(kind, 300, false), source(11, 3000, 300));
        let cold = round_trip(&fresh, &items);
        let mut carrying = Pair::new(&options(kind, 300, true));
        carrying.round_trip(&source(12, 100_000, 300));
        let model = carrying.encoder.trained_model().unwrap();
        assert!(carrying.decoder.trained_model().unwrap() == model);
        let warm = carrying.round_trip(&items);
        assert!(warm.len() * 10 < cold.len() * 9, "{} for {}", warm.len(), cold.len());
        carrying.reset();
        assert_eq!(carrying.round_trip(&items), cold);

        let mut pair = Pair::starting_from(&fresh, &model);
        assert_eq!([pair.round_trip(&items), pair.round_trip(&items)], [&warm[..]; 2]);
        let mut misfit = Encoder::new(&options(kind, 299, false)).unwrap();
        assert_eq!(misfit.set_trained_model(&model), Err(Error::Argument));
    }
}

#[test]
fn a_saved_model_that_is_cut_or_changed_is_refused() {
    for kind in LEARNING_MODELS {
        let mut pair = Pair::new(&options(kind, 3, true));
        pair.round_trip(&both(1, 30, 3));
        let mut saved = saved(&pair.encoder.trained_model().unwrap());
        for at in 0..saved.len() {
            assert_eq!(TrainedModel::load(&saved[..at]), Err(Error::Corrupt));
            saved[at] ^= 4;
            assert_eq!(TrainedModel::load(&saved), Err(Error::Corrupt));
            saved[at] ^= 4;
        }
    }
}

#[test]
fn both_sides_know_the_same_at_any_place_in_any_packet() {
    for options in all_options(40).skip(1) {
        let mut pair = Pair::new(&options);
        for (seed, count) in (0..).zip([10, 700, 60_000, 30, 600_000, 2000]) {
            let (items, mut models) = (both(seed, count, 40), Vec::new());
            let parts = items.chunks(count / 9);
            for part in parts.clone() {
                write(&mut pair.encoder, part);
                models.push(pair.encoder.trained_model().unwrap());
            }
            pair.decoder.start(&packet_of(&mut pair.encoder, &[])).unwrap();
            for (part, model) in parts.zip(models) {
                read(&mut pair.decoder, part);
                assert!(pair.decoder.trained_model().unwrap() == model, "{options:?}, {count}");
            }
            pair.decoder.finish().unwrap();
        }
    }
}

#[test]
fn a_summary_beats_no_model_and_survives_flat_data_at_its_end() {
    for (kind, source) in cases() {
        let (options, samples) = (options(kind, 4, true), source(1, 400_000, 4));
        let flat = Vec::from_iter(samples[..2000].iter().map(|item| match *item {
            Item::Bin(context, _) => Item::Bin(context, false),
            Item::Signed(context, _) => Item::Signed(context, 0),
            _ => unreachable!(),
        }));
        let size_of = |mut pair: Pair| {
            let packets = source(2, 10_000, 4);
            let sizes = packets.chunks(100).map(|items| {
                pair.reset();
                pair.round_trip(items).len()
            });
            sizes.sum::<usize>() as f64
        };
        let size_from = |encoder: &Encoder| {
            size_of(Pair::starting_from(&options, &encoder.trained_model().unwrap()))
        };
        let [mut trainer, mut plain] = [(); 2].map(|()| Encoder::new(&options).unwrap());
        trainer.train().unwrap();
        for items in samples.chunks(100) {
            trainer.reset();
            packet_of(&mut trainer, items);
        }
        let (cold, summed) = (size_of(Pair::new(&options)), size_from(&trainer));
        packet_of(&mut trainer, &flat);
        packet_of(&mut plain, &[samples, flat].concat());
        let (flattened, last_state) = (size_from(&trainer), size_from(&plain));
        println!(
            "{kind:?}: {cold} cold, {summed} summed, {flattened} flattened, {last_state} from the last state"
        );
        assert!(
            summed < 0.98 * cold
                && cold - flattened > 0.5 * (cold - summed)
                && flattened < last_state
        );
    }
}

#[test]
fn training_keeps_the_bytes_and_counts_only_what_stays() {
    for kind in LEARNING_MODELS {
        let options = options(kind, 20, true);
        let (items, dropped) = (both(1, 6000, 20), both(2, 1500, 7));
        let [mut plain, mut straight, mut wanderer] =
            [(); 3].map(|()| Encoder::new(&options).unwrap());
        wanderer.train().unwrap();
        packet_of(&mut wanderer, &dropped);
        wanderer.reset();
        [&mut straight, &mut wanderer].into_iter().for_each(|encoder| encoder.train().unwrap());
        for items in items.chunks(2000) {
            wanderer.checkpoint().unwrap();
            write(&mut wanderer, &items[..999]);
            wanderer.checkpoint().unwrap();
            write(&mut wanderer, &dropped);
            assert_eq!(wanderer.train(), Err(Error::State));
            wanderer.rollback().unwrap();
            let packet = packet_of(&mut plain, items);
            assert_eq!(packet_of(&mut straight, items), packet);
            assert_eq!(packet_of(&mut wanderer, &items[999..]), packet);
        }
        assert!(wanderer.trained_model().unwrap() == straight.trained_model().unwrap());
        assert!(plain.trained_model().unwrap() != straight.trained_model().unwrap());
    }
}

#[test]
fn a_codecs_own_probabilities_count_for_as_much_as_their_confidence() {
    let (probabilities, mut rng) =
        ([0, 600, 9000, 32768, 60000, 65536].repeat(20), Rng::with_seed(1));
    let contexts = (0..120).cycle().take(3600);
    let items = Vec::from_iter(
        contexts.map(|at| Item::Bin(at, rng.u32(..65536) < probabilities[at as usize])),
    );
    let opposites = Vec::from_iter(probabilities.iter().map(|probability| 65536 - probability));
    for kind in LEARNING_MODELS {
        let options = options(kind, 120, false);
        let packet = |probabilities: &[u32], confidence| {
            let model =
                TrainedModel::from_probabilities(probabilities, &[confidence; 120]).unwrap();
            Pair::starting_from(&options, &model).round_trip(&items)
        };
        let cold = round_trip(&options, &items);
        assert_eq!(packet(&opposites, 0), cold);
        assert_eq!(packet(&probabilities, 512), packet(&probabilities, u32::MAX));
        let [sure, unsure] = [512, 2].map(|confidence| packet(&probabilities, confidence).len());
        let wrong = packet(&opposites, 512).len();
        assert!(
            sure < unsure && unsure < cold.len() && cold.len() < wrong,
            "{kind:?}: {sure} {unsure} {} {wrong}",
            cold.len()
        );
    }
    assert_eq!(TrainedModel::from_probabilities(&[65537], &[1]), Err(Error::Argument));
    assert_eq!(TrainedModel::from_probabilities(&[1, 2], &[1]), Err(Error::Argument));
}

#[test]
fn a_model_outlasts_a_reset_until_it_is_cleared_or_replaced() {
    let items = both(1, 2000, 30);
    let mut trainer = Pair::new(&options(ContextModel::Adaptive, 30, true));
    trainer.round_trip(&items);
    let learnt = trainer.encoder.trained_model().unwrap();
    let given = crate::histograms::histograms_of(&values(2, 9000, 30), 30);
    for options in all_options(30) {
        let (cold, mut pair) = (round_trip(&options, &items), Pair::new(&options));
        for model in [Some(&learnt), Some(&given), None, Some(&given), Some(&learnt), None] {
            let set = |pair: &mut Pair| match model {
                Some(model) => {
                    [pair.encoder.set_trained_model(model), pair.decoder.set_trained_model(model)]
                }
                None => [pair.encoder.clear_trained_model(), pair.decoder.clear_trained_model()],
            };
            assert_eq!(set(&mut pair), [Ok(()); 2]);
            let expected = model.map_or(cold.clone(), |model| {
                Pair::starting_from(&options, model).round_trip(&items)
            });
            assert_eq!(pair.round_trip(&items), expected, "{options:?}");
            for first in [&items[..1], &items[1..2]] {
                pair.reset();
                pair.decoder.start(&packet_of(&mut pair.encoder, first)).unwrap();
                write(&mut pair.encoder, first);
                read(&mut pair.decoder, first);
                assert_eq!(set(&mut pair), [Err(Error::State); 2]);
            }
            pair.reset();
            assert_eq!(pair.round_trip(&items), expected);
        }
    }
}

#[test]
fn copied_state_acts_as_if_it_had_been_carried() {
    for kind in LEARNING_MODELS {
        let (items, carrying) = (both(1, 500, 30), options(kind, 30, true));
        for carry in [false, true] {
            let (mut source, mut heir) =
                (Pair::new(&carrying), Pair::new(&options(kind, 30, carry)));
            for (seed, count) in (2..).zip([0, 400, 50_000, 9]) {
                heir.round_trip(&both(seed + 9, 900, 30));
                source.round_trip(&both(seed, count, 30));
                heir.encoder.copy_state(&source.encoder).unwrap();
                heir.decoder.copy_state(&source.decoder).unwrap();
                assert_eq!(heir.round_trip(&items), source.round_trip(&items));
            }
            if carry {
                assert_eq!(heir.round_trip(&items), source.round_trip(&items));
                heir.reset();
            }
            assert_eq!(heir.round_trip(&items), round_trip(&carrying, &items));
        }
    }
}

#[test]
fn state_is_copied_only_between_like_handles() {
    let source = Pair::new(&options(ContextModel::Adaptive, 30, true));
    for (kind, contexts) in MODELS.into_iter().zip([30, 31, 30]) {
        let mut heir = Pair::new(&options(kind, contexts, false));
        assert_eq!(heir.encoder.copy_state(&source.encoder), Err(Error::Argument));
        assert_eq!(heir.decoder.copy_state(&source.decoder), Err(Error::Argument));
    }
    let [mut counted, other] =
        [(); 2].map(|()| Pair::new(&options(ContextModel::Counted, 30, false)).encoder);
    assert_eq!(
        [counted.copy_state(&other), counted.train(), counted.trained_model().map(drop)],
        [Err(Error::Argument); 3]
    );
}

#[test]
fn state_is_copied_only_between_handles_that_start_from_the_same_model() {
    for (kind, source) in cases() {
        let options = options(kind, 30, true);
        let [first, second] = [1, 2].map(|seed| {
            let mut trainer = Pair::new(&options);
            trainer.round_trip(&source(seed, 3000, 30));
            trainer.encoder.trained_model().unwrap()
        });
        let given = crate::histograms::histograms_of(&values(2, 9000, 30), 30);
        let models = [None, Some(&first), Some(&second), Some(&given)];
        for (own, other) in models.into_iter().flat_map(|own| models.map(|other| (own, other))) {
            let mut heir = Pair::starting_from(&options, &first);
            if let Some(own) = own {
                heir = Pair::starting_from(&options, &TrainedModel::load(&saved(own)).unwrap());
            } else {
                heir.encoder.clear_trained_model().and(heir.decoder.clear_trained_model()).unwrap();
            }
            let mut parent =
                other.map_or(Pair::new(&options), |other| Pair::starting_from(&options, other));
            parent.round_trip(&source(3, 20, 30));
            let expected = if own == other { Ok(()) } else { Err(Error::Argument) };
            assert_eq!(heir.encoder.copy_state(&parent.encoder), expected);
            assert_eq!(heir.decoder.copy_state(&parent.decoder), expected);
            heir.round_trip(&source(4, 500, 30));
        }
    }
}

#[test]
fn a_summary_has_every_value_however_it_was_added_and_however_its_packet_ends() {
    let endings: [fn(&mut Encoder); 4] = [
        |encoder| drop(packet_of(encoder, &[])),
        Encoder::reset,
        Encoder::next_packet,
        |encoder| {
            encoder.fail(Error::Argument);
            assert!(encoder.packet().is_err());
        },
    ];
    for (kind, len) in LEARNING_MODELS.into_iter().flat_map(|kind| [(kind, 100), (kind, 700)]) {
        let items = values(1, 20 * len, 30);
        let summaries = |end: fn(&mut Encoder), as_arrays: bool| {
            let mut encoder = Encoder::new(&options(kind, 30, false)).unwrap();
            encoder.train().unwrap();
            Vec::from_iter(items.chunks(len).flat_map(|items| {
                for item in items {
                    let Item::Signed(context, value) = *item else { unreachable!() };
                    if as_arrays {
                        encoder.encode_signed_array(&[context as u16], &[value]).unwrap();
                    } else {
                        encoder.encode_signed(context, value);
                    }
                }
                let open = saved(&encoder.trained_model().unwrap());
                end(&mut encoder);
                [open, saved(&encoder.trained_model().unwrap())]
            }))
        };
        let expected = summaries(endings[0], true);
        assert!(expected.chunks(2).all(|pair| pair[0] == pair[1] && pair[0].len() > 1000));
        endings.iter().for_each(|&end| assert!(summaries(end, false) == expected));
    }
}
