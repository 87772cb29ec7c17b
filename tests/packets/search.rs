//! Costs, estimates, checkpoints and rollback. `tests/c/growth.c` watches their time.

use crate::items::*;
use fastrand::Rng;
use qic_core::{COST_ONE_BIT, ContextModel, Encoder, Error};

fn cost_of(packet: &[u8]) -> u64 {
    8 * packet.len() as u64 * u64::from(COST_ONE_BIT)
}

#[test]
fn a_rolled_back_packet_has_the_bytes_of_one_that_took_no_detour() {
    fn wander(rng: &mut Rng, encoder: &mut Encoder, kept: &mut Vec<Item>, depth: u32) {
        for _ in 0..4 {
            let items: Vec<Item> = (0..rng.usize(..150)).map(|_| any_item(rng)).collect();
            write(encoder, &items);
            kept.extend(items);
            if depth > 0 {
                let (count, cost) = (
                    encoder.checkpoint().map(|()| kept.len()).unwrap(),
                    encoder.estimate().unwrap(),
                );
                wander(rng, encoder, kept, depth - 1);
                if rng.bool() {
                    encoder.commit().unwrap();
                } else {
                    encoder.rollback().unwrap();
                    kept.truncate(count);
                    assert!(encoder.estimate().unwrap().abs_diff(cost) <= cost / 25);
                }
            }
        }
    }
    let mut rng = Rng::with_seed(9);
    for options in all_options(1024) {
        let (mut wanderer, mut straight) =
            (Encoder::new(&options).unwrap(), Encoder::new(&options).unwrap());
        for depth in [1, 3, 0, 2, 1, 3] {
            let mut kept = Vec::new();
            wander(&mut rng, &mut wanderer, &mut kept, depth);
            assert_eq!(wanderer.rollback(), Err(Error::State));
            assert!(
                packet_of(&mut wanderer, &[]) == packet_of(&mut straight, &kept),
                "{options:?}"
            );
        }
    }
}

#[test]
fn estimates_and_bin_costs_add_up_to_the_packet() {
    for model in MODELS {
        let mut encoder = Encoder::new(&options(model, 30, false)).unwrap();
        let (mut estimate, mut sum) = (0, 0);
        for item in bins(10, 200_000, 30) {
            let Item::Bin(context, bit) = item else { unreachable!() };
            sum += u64::from(encoder.bin_cost(context, bit).unwrap());
            encoder.encode_bin(context, bit);
            estimate = encoder.estimate().unwrap();
        }
        let real = cost_of(encoder.packet().unwrap());
        assert!(estimate.abs_diff(real) < real / 500, "{model:?}");
        assert!(sum.abs_diff(real) < real / 100, "{model:?}");
    }
}

#[test]
fn the_estimate_holds_where_counts_mislead() {
    // Blank and busy stretches: cuts save much of what the counts predict.
    let mut rng = Rng::with_seed(13);
    let bits: Vec<bool> = (0..600_000).map(|i| i / 4096 % 2 == 1 && rng.u8(..4) == 0).collect();
    let options = options(ContextModel::Counted, 1, false);
    let (mut asked, mut plain) = (Encoder::new(&options).unwrap(), Encoder::new(&options).unwrap());
    for (i, &bit) in bits.iter().enumerate() {
        asked.encode_bin(0, bit);
        let estimate = asked.estimate().unwrap();
        if i >= 300_000 && i % 10_000 == 0 {
            let items: Vec<_> = bits[..=i].iter().map(|&bit| Item::Bin(0, bit)).collect();
            let real = cost_of(&packet_of(&mut plain, &items));
            assert!(estimate.abs_diff(real) < real / 100, "{estimate} for {real} at {i}");
        }
    }
}

#[test]
fn a_trial_may_span_segments_and_be_the_first_use_of_values() {
    let (start, long) = (values(1, 1000, 50), [array_of(&values(2, (1 << 20) + 9, 60))]);
    for model in [ContextModel::Counted, ContextModel::Adaptive] {
        let options = options(model, 60, false);
        let mut encoder = Encoder::new(&options).unwrap();
        for kept in [&[], &start[..]] {
            write(&mut encoder, kept);
            encoder.checkpoint().unwrap();
            write(&mut encoder, &long);
            encoder.rollback().unwrap();
        }
        // This one is left open, for the packet's end to commit.
        encoder.checkpoint().unwrap();
        assert!(
            packet_of(&mut encoder, &long) == round_trip(&options, &[&start[..], &long].concat())
        );
    }
}

#[test]
fn estimates_and_value_costs_add_up_to_the_packet() {
    let items = values(3, 300_000, 30);
    let histograms = crate::histograms::histograms_of(&items[..30_000], 30);
    let pairs = MODELS.map(|model| Pair::new(&options(model, 30, false)));
    let given = Pair::starting_from(&options(ContextModel::Counted, 30, false), &histograms);
    for (case, mut pair) in pairs.into_iter().chain([given]).enumerate() {
        for (count, parts) in [(100, 10), (3000, 40), (items.len(), 150)] {
            let (mut estimate, mut sum) = (0, 0);
            for item in &items[..count] {
                let Item::Signed(context, value) = *item else { unreachable!() };
                sum += u64::from(pair.encoder.signed_cost(context, value).unwrap());
                pair.encoder.encode_signed(context, value);
                estimate = pair.encoder.estimate().unwrap();
            }
            let packet = packet_of(&mut pair.encoder, &[]);
            assert!(packet == pair.round_trip(&items[..count]), "asking changed the bytes");
            let real = cost_of(&packet);
            let ratios = [estimate, sum].map(|cost| cost as f64 / real as f64);
            println!("case {case}, {count} values: {ratios:?}");
            assert!(
                estimate.abs_diff(real) < real / parts / 2 && sum.abs_diff(real) < real / parts
            );
        }
    }
}

#[test]
fn a_trial_costs_what_its_value_was_said_to() {
    for model in MODELS {
        let mut encoder = Encoder::new(&options(model, 30, false)).unwrap();
        write(&mut encoder, &values(4, 20_000, 30));
        let mut costs = Vec::new();
        for (signed, unsigned) in [(-1, 1), (2, 4), (1000, 2000), (i32::MIN, u32::MAX)] {
            let said = encoder.signed_cost(0, signed).unwrap();
            assert_eq!(encoder.value_cost(0, unsigned), Ok(said));
            encoder.checkpoint().unwrap();
            let before = encoder.estimate().unwrap();
            encoder.encode_signed(0, signed);
            assert_eq!(encoder.estimate().unwrap() - before, said.into());
            encoder.rollback().unwrap();
            costs.push(said);
        }
        assert!(costs.is_sorted(), "{model:?}: {costs:?}");
        assert_eq!(encoder.value_cost(30, 0), Err(Error::Argument));
    }
}

#[test]
fn costs_and_trials_add_up_to_the_packet_on_any_steady_data() {
    type Draw = fn(&mut Rng, u32) -> i32;
    let sources: [(&str, Draw); 10] = [
        ("multiples of 16", |rng, _| 16 * gaussian(rng, 3.0)),
        ("wide multiples", |rng, _| 8 * gaussian(rng, 12.0)),
        ("100", |_, _| 100),
        ("300", |_, _| 300),
        ("5", |_, _| 5),
        ("Gaussians", |rng, context| gaussian(rng, 0.3 * 1.5f64.powi(context as i32 % 12))),
        ("almost all zero", |rng, _| if rng.u8(..50) == 0 { gaussian(rng, 9.0) } else { 0 }),
        ("unordered", |rng, at| (rng.u32(1..).trailing_zeros() * 37 + at % 5 * 11) as i32 % 127),
        ("outliers", |rng, _| if rng.u8(..9) == 0 { rng.i32(..) >> rng.u8(..32) } else { 1 }),
        ("noise", |rng, _| rng.i32(..)),
    ];
    for ((name, draw), contexts) in sources.into_iter().flat_map(|all| [(all, 1), (all, 200)]) {
        let mut rng = Rng::with_seed(1);
        let pairs =
            Vec::from_iter((0..contexts).cycle().take(100_000).map(|at| (at, draw(&mut rng, at))));
        let unlike = crate::histograms::histograms_of(&values(2, 9000, contexts), contexts);
        let [counted, adaptive] = [0, 1].map(|model| options(MODELS[model], contexts, false));
        let all =
            [Pair::new(&counted), Pair::new(&adaptive), Pair::starting_from(&counted, &unlike)];
        for (case, Pair { mut encoder, .. }) in all.into_iter().enumerate() {
            let (mut costs, mut trials) = (0, 0);
            for block in pairs.chunks(16) {
                encoder.checkpoint().unwrap();
                let before = encoder.estimate().unwrap();
                block.iter().for_each(|&(context, value)| encoder.encode_signed(context, value));
                trials += encoder.estimate().unwrap() - before;
                encoder.rollback().unwrap();
                for &(context, value) in block {
                    costs += u64::from(encoder.signed_cost(context, value).unwrap());
                    encoder.encode_signed(context, value);
                }
            }
            let real = encoder.packet().unwrap().len() as u64;
            let sums = [costs, trials].map(|sum| sum / cost_of(&[0]));
            // Learning takes its bytes. Under histograms, so do the first values of each lane,
            // which would go in order if the packet ended there.
            let slack = real / 20 + [100, 100, 1100][case] + [3, 0, 80][case] * u64::from(contexts);
            assert!(
                sums.iter().all(|sum| sum.abs_diff(real) <= slack),
                "{name}, {contexts} contexts, case {case}: {sums:?} for {real}"
            );
        }
    }
}

#[test]
fn a_table_of_costs_has_those_of_the_single_calls() {
    let histograms = crate::histograms::histograms_of(&values(1, 9000, 30), 30);
    let pairs = MODELS.map(|model| Pair::new(&options(model, 30, false)));
    let given = Pair::starting_from(&options(ContextModel::Counted, 30, false), &histograms);
    for Pair { mut encoder, .. } in pairs.into_iter().chain([given]) {
        let mut costs = [0; 600];
        for (context, least) in [(0, -300), (2, i32::MIN), (29, i32::MAX - 599), (7, -600)] {
            write(&mut encoder, &values(2, 3001, 29));
            encoder.signed_costs(context, least, &mut costs).unwrap();
            for (at, cost) in (0..).zip(costs) {
                assert_eq!(encoder.signed_cost(context, least + at), Ok(cost));
            }
            encoder.value_costs(context, least as u32, &mut costs[..300]).unwrap();
            for (at, &cost) in (0..).zip(&costs[..300]) {
                assert_eq!(encoder.value_cost(context, least as u32 + at), Ok(cost));
            }
        }
        for (context, least) in (0..3).flat_map(|context| (0..70).map(move |at| (context, at))) {
            encoder.value_costs(context, least, &mut costs[..40]).unwrap();
            encoder.signed_costs(context, -(least as i32), &mut costs[40..80]).unwrap();
            for at in 0..40 {
                assert_eq!(encoder.value_cost(context, least + at), Ok(costs[at as usize]));
                let value = at as i32 - least as i32;
                assert_eq!(encoder.signed_cost(context, value), Ok(costs[40 + at as usize]));
            }
        }
        assert_eq!(encoder.value_costs(0, u32::MAX, &mut costs[..1]), Ok(()));
        assert_eq!(encoder.signed_costs(0, i32::MAX, &mut []), Ok(()));
        let bad_calls: [fn(&mut Encoder) -> qic_core::Result<()>; 3] = [
            |encoder| encoder.signed_costs(30, 0, &mut []),
            |encoder| encoder.signed_costs(0, i32::MAX, &mut [0; 2]),
            |encoder| encoder.value_costs(0, u32::MAX, &mut [0; 2]),
        ];
        for call in bad_calls {
            assert_eq!(call(&mut encoder), Err(Error::Argument));
            assert_eq!(encoder.packet(), Err(Error::Argument));
        }
    }
}
