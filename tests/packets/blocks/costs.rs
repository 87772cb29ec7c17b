//! Costs, savings and estimates, against the bytes that packets take.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::{COST_ONE_BIT, ContextModel, Encoder, Options};

const ONE_BIT: f64 = COST_ONE_BIT as f64;

fn bytes(cost: u64) -> f64 {
    cost as f64 / ONE_BIT / 8.0
}

#[test]
fn costs_and_estimates_add_up_to_the_packet() {
    for carry in [false, true] {
        let options = options(ContextModel::Adaptive, 20, carry);
        let (mut asked, mut plain) = (Encoder::new(&options).unwrap(), Pair::new(&options));
        for (seed, count) in (0..).zip([IN_ORDER, 200, 600, IN_LANES, IN_SEGMENTS, IN_ORDER]) {
            let (items, mut sum, mut estimate) = (transformed(seed, count, 20), 0, 0);
            for block in items.iter().map(block_of) {
                sum += block.cost(&mut asked);
                block.write(&mut asked);
                estimate = asked.estimate().unwrap();
            }
            let packet = packet_of(&mut asked, &[]);
            assert!(packet == plain.round_trip(&items), "asking changed the bytes");
            let ratios = [sum, estimate].map(|cost| bytes(cost) / packet.len() as f64);
            println!("carry {carry}, {count} blocks: {ratios:?}");
            // Prices leave out the lengths of lanes, which weigh most in the shortest packet that has them.
            let most = if count == 600 { 0.04 } else { 0.03 };
            assert!((ratios[0] - 1.0).abs() < most && (ratios[1] - 1.0).abs() < 0.015);
        }
    }
}

#[test]
fn costs_and_trials_add_up_to_the_packet_on_any_steady_data() {
    type Draw = fn(&mut Rng, u32) -> i32;
    let sources: [(&str, Draw); 11] = [
        ("multiples of 16", |rng, _| 16 * gaussian(rng, 3.0)),
        ("fading multiples", |rng, diagonal| 4 * gaussian(rng, 6.0 / f64::from(1 + diagonal % 16))),
        ("100", |_, _| 100),
        ("5", |_, _| 5),
        ("1", |_, _| 1),
        ("a first coefficient", |_, diagonal| if diagonal == 0 { 20 } else { 0 }),
        ("checks", |_, diagonal| diagonal as i32 % 2 * 9),
        ("Gaussians", |rng, _| gaussian(rng, 7.0)),
        ("almost all zero", |rng, _| if rng.u8(..100) == 0 { gaussian(rng, 9.0) } else { 0 }),
        ("outliers", |rng, _| if rng.u8(..9) == 0 { any_magnitude(rng) } else { 1 }),
        ("noise", |rng, _| noise(rng)),
    ];
    let mut misses = Vec::new();
    for ((name, draw), side) in sources.into_iter().flat_map(|source| [(source, 4), (source, 32)]) {
        let (mut rng, mut encoder) =
            (Rng::with_seed(1), Encoder::new(&Options::default()).unwrap());
        let (mut costs, mut trials) = (0, 0);
        for _ in 0..400_000 / (side * side) {
            let block = Block::of(0, (side, side), |x, y| draw(&mut rng, x + y));
            encoder.checkpoint().unwrap();
            let before = encoder.estimate().unwrap();
            block.write(&mut encoder);
            trials += encoder.estimate().unwrap() - before;
            encoder.rollback().unwrap();
            costs += block.cost(&mut encoder);
            block.write(&mut encoder);
        }
        let (sums, real) = ([costs, trials].map(bytes), encoder.packet().unwrap().len() as f64);
        println!("{name}, side {side}: {sums:.0?} for {real}");
        // Until a packet is long enough for lanes, prices are those of one that ends there. And lanes
        // gain from a pattern that runs along whole diagonals, which prices do not see.
        let share = if side > 4 && name == "checks" { 0.1 } else { 0.05 };
        if sums.iter().any(|sum| (sum - real).abs() > share * real + 700.0) {
            misses.push((name, side, sums, real));
        }
    }
    assert!(misses.is_empty(), "{misses:.0?}");
}

#[test]
fn a_trial_costs_what_its_block_was_said_to() {
    let (mut rng, mut encoder) = (Rng::with_seed(1), Encoder::new(&Options::default()).unwrap());
    for items in transformed(1, 3000, 20).chunks(10) {
        write(&mut encoder, items);
        let block = any_block(&mut rng, 30, 40);
        encoder.checkpoint().unwrap();
        let (before, said) = (encoder.estimate().unwrap(), block.cost(&mut encoder));
        block.write(&mut encoder);
        assert_eq!(encoder.estimate().unwrap() - before, said);
        encoder.rollback().unwrap();
    }
}

fn savings_of(encoder: &mut Encoder, block: &Block) -> Vec<i32> {
    let (Block { context, size, values }, mut savings) = (block, vec![77; block.values.len()]);
    let cost = encoder.block_cost(*context, values, *size, block.stride(), &mut savings);
    assert_eq!(cost, Ok(block.cost(encoder)));
    savings
}

#[test]
fn a_zero_saves_nothing_and_no_step_saves_more_than_its_block_costs() {
    let (mut rng, mut encoder) = (Rng::with_seed(1), Encoder::new(&Options::default()).unwrap());
    for longest_side in [4, 20, 100].repeat(100) {
        let block = any_block(&mut rng, 9, longest_side);
        let cost = block.cost(&mut encoder) as i64;
        for (saving, &value) in savings_of(&mut encoder, &block).into_iter().zip(&block.values) {
            assert!(i64::from(saving) <= cost && (value != 0 || saving == 0), "{value}: {saving}");
        }
        block.write(&mut encoder);
    }
}

/// Savings leave out what a step changes for the neighbours, so they are right only on average.
#[test]
fn savings_agree_with_the_costs_of_the_changed_blocks() {
    let mut encoder = Encoder::new(&Options::default()).unwrap();
    write(&mut encoder, &transformed(1, IN_LANES, 20));
    // What was said and what was found, for ones that end their block, other ones, and the rest.
    let mut steps: [Vec<[f64; 2]>; 3] = Default::default();
    for block in transformed(2, 400, 20).iter().map(block_of) {
        let (savings, cost) = (savings_of(&mut encoder, block), block.cost(&mut encoder) as f64);
        for at in (0..savings.len()).filter(|&at| block.values[at] != 0) {
            let mut changed = block.clone();
            changed.values[at] -= block.values[at].signum();
            let kind = if changed.extent() < block.extent() {
                0
            } else {
                1 + usize::from(changed.values[at] != 0)
            };
            let found = cost - changed.cost(&mut encoder) as f64;
            steps[kind].push([savings[at].into(), found].map(|saving| saving / ONE_BIT));
        }
    }
    for steps in &steps {
        let mean =
            |of: fn(&[f64; 2]) -> f64| steps.iter().map(of).sum::<f64>() / steps.len() as f64;
        let (said, found) = (mean(|step| step[0]), mean(|step| step[1]));
        let error = mean(|step| (step[0] - step[1]).abs());
        println!("{} steps: said {said:.2}, found {found:.2}, off by {error:.2}", steps.len());
        assert!((said - found).abs() < found / 5.0 && error < 1.0);
    }
}
