//! `packet_bound`, on the worst inputs that are known for each model.

use crate::blocks::samples::{self, Block};
use crate::items::*;
use crate::values::edges;
use fastrand::Rng;
use qic_core::{ContextModel, Encoder, Error, Options, TrainedModel, packet_bound};

/// Every model at every level.
fn every_setting(contexts: u32) -> impl Iterator<Item = Options> {
    MODELS.into_iter().flat_map(move |model| {
        LEVELS.map(|level| {
            let mut options = options(model, contexts, model != ContextModel::Counted);
            options.level = level;
            options
        })
    })
}

/// Codes the items that `choose` gives, with the encoder's costs to go by, in packets of growing length.
fn check(
    options: &Options,
    mut pair: Pair,
    longest: usize,
    mut choose: impl FnMut(&mut Encoder, u32) -> Item,
) {
    for count in [1, 2, 9, 70, 600, 5000, 70_000].into_iter().filter(|&count| count <= longest) {
        let (mut items, mut sums) = (Vec::new(), [0; 3]);
        for at in 0..count {
            items.push(choose(&mut pair.encoder, at as u32));
            write(&mut pair.encoder, &items[at..]);
            let (kind, amount) = match items[at] {
                Item::Bin(..) => (0, 1),
                Item::Prob(..) => (0, 8),
                Item::Signed(..) => (1, 1),
                Item::Block(ref block) => (1, block.values.len() as u64 + 1),
                Item::Bypass(_, nbits) => (2, nbits.into()),
                Item::Uniform(_, n) => (2, u64::from(n).next_power_of_two().ilog2().into()),
                Item::Bits(ref bytes) | Item::Bytes(ref bytes) => (2, 8 * bytes.len() as u64 + 64),
                _ => unreachable!(),
            };
            sums[kind] += amount;
        }
        let packet = packet_of(&mut pair.encoder, &[]);
        pair.check_decodes(&packet, &items);
        let bound = packet_bound(options, sums[0], sums[1], sums[2]).unwrap();
        assert!(packet.len() <= bound, "{options:?}, {sums:?}: {} over {bound}", packet.len());
    }
}

fn dearest_bin(encoder: &mut Encoder, context: u32) -> Item {
    Item::Bin(
        context,
        encoder.bin_cost(context, true).unwrap() > encoder.bin_cost(context, false).unwrap(),
    )
}

#[test]
fn bins_that_always_surprise() {
    for contexts in [1, 30, 2000, 70_000] {
        for options in every_setting(contexts) {
            check(&options, Pair::new(&options), 70_000, |encoder, at| {
                dearest_bin(encoder, at % contexts)
            });
            // Runs make a context sure, so that the bin after them is dear.
            for run in [2, 7, 40] {
                let lulled =
                    |_: &mut Encoder, at| Item::Bin(at % contexts, at / contexts / run % 2 == 0);
                check(&options, Pair::new(&options), 5000, lulled);
            }
        }
    }
}

#[test]
fn bins_under_a_model_that_is_sure_and_wrong() {
    for contexts in [1, 30, 2000] {
        let probabilities =
            Vec::from_iter((0..contexts).map(|context| [0, 65536, 40, 2000][context % 4]));
        let model = TrainedModel::from_probabilities(&probabilities, &vec![512; contexts]).unwrap();
        for mut options in every_setting(model.contexts()).skip(3) {
            options.carry = false;
            let pair = Pair::starting_from(&options, &model);
            check(&options, pair, 70_000, |encoder, at| {
                dearest_bin(encoder, at % model.contexts())
            });
        }
    }
}

#[test]
fn bins_against_the_callers_probabilities() {
    for options in every_setting(1) {
        let mut rng = Rng::with_seed(1);
        check(&options, Pair::new(&options), 5000, |_, at| Item::Prob(at % 2 * 65536, at % 2 == 0));
        check(&options, Pair::new(&options), 5000, |_, at| Item::Prob(1 << (at % 17), rng.bool()));
    }
}

#[test]
fn the_dearest_values_under_any_model() {
    let choices = Vec::from_iter(edges());
    for contexts in [1, 255, 5000] {
        let mut flat = Encoder::new(&options(ContextModel::Adaptive, contexts, true)).unwrap();
        packet_of(&mut flat, &Vec::from_iter((0..50_000).map(|at| Item::Signed(at % contexts, 0))));
        let narrow =
            TrainedModel::from_signed_histograms(&[1, 9].repeat(contexts as usize), 2, 5000);
        let models = [None, Some(flat.trained_model().unwrap()), Some(narrow.unwrap())];
        for (turn, options) in every_setting(contexts).take(6).enumerate() {
            for model in &models {
                let mut rng = Rng::with_seed(2);
                let pair = model.as_ref().map_or_else(
                    || Pair::new(&options),
                    |model| Pair::starting_from(&options, model),
                );
                check(&options, pair, if turn % 3 == 1 { 70_000 } else { 5000 }, |encoder, at| {
                    let mut tries = [(); 4].map(|()| choices[rng.usize(..choices.len())]);
                    tries[0] = rng.i32(..);
                    let dearest = tries
                        .into_iter()
                        .max_by_key(|&value| encoder.signed_cost(at % contexts, value).unwrap());
                    Item::Signed(at % contexts, dearest.unwrap())
                });
            }
        }
    }
}

#[test]
fn the_dearest_blocks_under_any_model() {
    let sizes = [((1, 1), 70_000), ((2, 1), 5000), ((4, 4), 600), ((65, 65), 9), ((1, 65), 70)];
    for contexts in [1, 5000] {
        let mut quiet = Encoder::new(&options(ContextModel::Adaptive, contexts, true)).unwrap();
        for at in 0..20_000 {
            let size = sizes[at as usize % 3].0;
            Block::of(at % contexts, size, |_, _| (at % 7 == 0).into()).write(&mut quiet);
        }
        packet_of(&mut quiet, &[]);
        let quiet = quiet.trained_model().unwrap();
        for (options, (size, longest)) in
            every_setting(contexts).take(3).flat_map(|options| sizes.map(|size| (options, size)))
        {
            for pair in [Pair::new(&options), Pair::starting_from(&options, &quiet)] {
                let mut rng = Rng::with_seed(2);
                check(&options, pair, longest, |encoder, at| {
                    let draws = [samples::noise, samples::any_magnitude, samples::extreme];
                    let tries =
                        draws.map(|draw| Block::of(at % contexts, size, |_, _| draw(&mut rng)));
                    tries.into_iter().max_by_key(|block| block.cost(encoder)).unwrap().into()
                });
            }
        }
    }
}

/// Each needs a batch of its own, and most a lane too.
#[test]
fn small_blocks_that_are_all_unlike() {
    for options in every_setting(1).take(3) {
        let mut rng = Rng::with_seed(4);
        check(&options, Pair::new(&options), 600, |_, at| {
            let size = [(1 + at % 9, 1 + at / 9 % 9), (1 + at % 64, 1)][at as usize / 81 % 2];
            Block::of(0, size, |_, _| samples::any_magnitude(&mut rng)).into()
        });
    }
}

#[test]
fn noise_in_arrays_bypass_bits_and_every_section() {
    for options in every_setting(2) {
        let mut rng = Rng::with_seed(3);
        for (len, longest) in [(0, 70), (1, 600), (5, 600), (40, 600), (3000, 9), (300_000, 1)] {
            for array in [Item::Bits, Item::Bytes]
                .into_iter()
                .filter(|_| options.model == ContextModel::Counted)
            {
                check(&options, Pair::new(&options), longest, |_, _| {
                    array((0..len).map(|_| rng.u8(..)).collect())
                });
            }
        }
        for n in [2, 255, u32::MAX] {
            check(&options, Pair::new(&options), 70_000, |_, _| Item::Uniform(rng.u32(..n), n));
        }
        check(&options, Pair::new(&options), 5000, |encoder, at| match at % 4 {
            0 => Item::Bypass(rng.u32(..), 32),
            1 => dearest_bin(encoder, 1),
            2 => Block::of(0, (1, 1), |_, _| rng.i32(..)).into(),
            _ => Item::Signed(0, rng.i32(..)),
        });
    }
}

#[test]
fn a_bound_beyond_memory_is_an_error() {
    assert_eq!(packet_bound(&Options::default(), u64::MAX, u64::MAX, u64::MAX), Err(Error::Limit));
}
