//! Trees and constrained paths against the exact model, as indices and in packets.

mod exact;

use exact::{big, number, pack, packet_of, read_packet, round_up, shuffled_bits};
use fastrand::Rng;
use num_bigint::BigUint;
use qic_core::Error;
use qic_core::enumerative::{PathTable, TreeTable};
use qic_core::table::Table;

/// A uniformly random tree, by the cycle lemma.
fn random_tree(rng: &mut Rng, nodes: usize) -> Vec<bool> {
    let mut bits = shuffled_bits(rng, 2 * nodes + 1, nodes);
    let heights = bits.iter().scan(0, |height, &bit| {
        *height += if bit { 1 } else { -1 };
        Some(*height)
    });
    let lowest = heights.zip(0..).min().unwrap().1;
    bits.rotate_left(lowest + 1);
    bits.pop();
    bits
}

fn steps_of(bits: &[bool]) -> Vec<u8> {
    bits.iter().map(|&bit| bit.into()).collect()
}

fn round_trip(table: &PathTable, steps: &[u8], end: Option<u32>) -> BigUint {
    let volume = table.volume(steps.len(), end).unwrap();
    let mut index = vec![0xAA; volume.index_bits().div_ceil(8) as usize];
    assert_eq!(table.rank(steps, end, &mut index), Ok(volume.index_bits()));
    let mut decoded = vec![9; steps.len()];
    table.unrank(&index, end, &mut decoded).unwrap();
    assert_eq!(decoded, steps);

    let packet = packet_of(|encoder| encoder.encode_path(table, steps, end));
    assert!(8 * packet.len() as u32 <= volume.index_bits() + 11);
    decoded.fill(9);
    read_packet(&packet, |decoder| decoder.decode_path(table, &mut decoded, end)).unwrap();
    assert_eq!(decoded, steps);
    number(&index)
}

#[test]
fn random_constraints_match_the_model() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let (n, states, symbols) = (rng.usize(..150), rng.u32(1..7), rng.u8(1..6));
        let precision = rng.u32(8..=32);
        // Symbol 0 is always allowed. Half of the rules never lower the state, so that volumes drift apart.
        let rising = rng.bool();
        let mut rule = |state: u32, symbol| {
            (symbol == 0 || rng.bool()).then(|| rng.u32(u32::from(rising) * state..states))
        };
        let steps_from = |state| (0..symbols).map(move |symbol| (symbol, state));
        let mut all_steps: Vec<(u8, u32)> = (0..states).flat_map(steps_from).collect();
        all_steps.sort_unstable();
        let rules: Vec<Vec<Option<u32>>> =
            (0..3).map(|_| all_steps.iter().map(|&(r, state)| rule(state, r)).collect()).collect();
        let slot = |state: u32, symbol: u8| (u32::from(symbol) * states + state) as usize;
        let next = |at: u32, state, symbol| rules[at as usize % 3][slot(state, symbol)];
        let table = PathTable::new(n as u32, states, symbols.into(), precision, next).unwrap();

        let mut front = vec![BigUint::ZERO; states as usize];
        front[0] = 1u8.into();
        let (mut steps, mut state, mut index) = (Vec::new(), 0, BigUint::ZERO);
        for at in 0..n as u32 {
            let symbol =
                Some(rng.u8(..symbols)).filter(|&r| next(at, state, r).is_some()).unwrap_or(0);
            let into = |to: u32, steps: &[(u8, u32)]| -> BigUint {
                let arriving = steps.iter().filter(|&&(r, from)| next(at, from, r) == Some(to));
                arriving.map(|&(_, from)| &front[from as usize]).sum()
            };
            let to = next(at, state, symbol).unwrap();
            index += into(to, &all_steps[..slot(state, symbol)]);
            front = (0..states).map(|to| round_up(into(to, &all_steps), precision)).collect();
            steps.push(symbol);
            state = to;
        }
        assert_eq!(big(table.volume(n, Some(state)).unwrap()), front[state as usize]);
        assert_eq!(big(table.volume(n, None).unwrap()), round_up(front.iter().sum(), precision));
        assert_eq!(round_trip(&table, &steps, Some(state)), index);
        index += front[..state as usize].iter().sum::<BigUint>();
        assert_eq!(round_trip(&table, &steps, None), index);
    }
}

#[test]
fn binomials_and_trees_are_special_cases() {
    let mut rng = Rng::with_seed(2);
    for precision in [8, 13, 32] {
        let ones = PathTable::new(300, 301, 2, precision, |_, k, bit| Some(k + u32::from(bit)));
        let height = |_, height: u32, bit| (height + 2 * u32::from(bit)).checked_sub(1);
        let (ones, ballots) =
            (ones.unwrap(), PathTable::new(300, 301, 2, precision, height).unwrap());
        let binomials = Table::new(300, precision).unwrap();
        let trees = TreeTable::new(150, precision).unwrap();
        for nodes in 0..=150 {
            let (bits, mut index) = (random_tree(&mut rng, nodes as usize), [0; 40]);
            binomials.rank(&pack(&bits), 2 * nodes, &mut index).unwrap();
            assert_eq!(round_trip(&ones, &steps_of(&bits), Some(nodes)), number(&index));
            trees.rank(&pack(&bits), nodes, &mut index).unwrap();
            assert_eq!(round_trip(&ballots, &steps_of(&bits), Some(0)), number(&index));
            assert_eq!(trees.volume(nodes), ballots.volume(bits.len(), Some(0)));
            let mut decoded = vec![0xAA; bits.len().div_ceil(8)];
            trees.unrank(&index, nodes, &mut decoded).unwrap();
            assert_eq!(decoded, pack(&bits));
        }
    }
}

#[test]
fn trees_are_counted_by_catalan_numbers_and_gaps_are_refused() {
    let (coarse, fine) = (TreeTable::new(11, 8).unwrap(), TreeTable::new(11, 32).unwrap());
    let catalan = [1u32, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786];
    for (nodes, count) in (0..).zip(catalan) {
        assert_eq!(big(fine.volume(nodes).unwrap()), count.into());
        let (mut bits, mut index, mut valid) = ([0; 3], [0; 4], 0);
        for number in 0..2 * count {
            if coarse.unrank(&number.to_le_bytes(), nodes, &mut bits).is_ok() {
                coarse.rank(&bits, nodes, &mut index).unwrap();
                assert_eq!(u32::from_le_bytes(index), number);
                valid += 1;
            }
        }
        assert_eq!(valid, count);
    }
    for not_a_tree in [0b0110, 0b1001, 0b0111, 0b0001] {
        assert_eq!(fine.rank(&[not_a_tree], 2, &mut [0]), Err(Error::Argument));
    }
}

#[test]
fn a_tree_in_a_packet_takes_its_information() {
    let mut rng = Rng::with_seed(3);
    for nodes in (0..100).chain([1_000_000]) {
        let catalan: f64 = (2..=nodes).map(|i| ((nodes + i) as f64 / i as f64).log2()).sum();
        let chain = |bit: &dyn Fn(usize) -> bool| (0..2 * nodes).map(bit).collect();
        for bits in
            [random_tree(&mut rng, nodes), chain(&|at| at < nodes), chain(&|at| at % 2 == 0)]
        {
            let packet = packet_of(|encoder| encoder.encode_tree(&pack(&bits), nodes as u32));
            assert!(
                8.0 * packet.len() as f64 <= catalan + 16.0,
                "{nodes}: {} {catalan}",
                packet.len()
            );
            let mut decoded = vec![0xAA; nodes.div_ceil(4)];
            read_packet(&packet, |decoder| decoder.decode_tree(&mut decoded, nodes as u32))
                .unwrap();
            assert!(decoded == pack(&bits));
        }
    }
}

#[test]
fn run_length_limited_strings_are_exactly_those_that_keep_the_limits() {
    const N: usize = 16;
    for (d, k) in [(0, 1), (1, 3), (2, 7), (0, u32::MAX), (3, 3)] {
        let table = PathTable::run_length_limited(N as u32, d, k, 8).unwrap();
        let (mut allowed, mut steps) = (0, [0; N]);
        for string in 0..1u32 << N {
            let steps: [u8; N] = std::array::from_fn(|at| (string >> at & 1) as u8);
            let runs: Vec<u32> = steps.split(|&bit| bit == 1).map(|run| run.len() as u32).collect();
            let keeps =
                runs.iter().all(|&run| run <= k) && runs.iter().rev().skip(1).all(|&run| run >= d);
            assert_eq!(table.rank(&steps, None, &mut [0; 4]).is_ok(), keeps);
            allowed += usize::from(keeps);
        }
        let decodes = |number: &u32| table.unrank(&number.to_le_bytes(), None, &mut steps).is_ok();
        assert_eq!((0..70_000).filter(decodes).count(), allowed);
    }
}

#[test]
fn long_run_length_limited_strings_reach_the_channels_capacity() {
    // The capacity of (2, 7) is log2 of the root of 1 = x^-3 + ... + x^-8.
    let table = PathTable::run_length_limited(20_000, 2, 7, 32).unwrap();
    let rate = f64::from(table.volume(20_000, None).unwrap().index_bits()) / 20_000.0;
    let kraft_sum: f64 = (3..=8).map(|len| (-rate * f64::from(len)).exp2()).sum();
    assert!((kraft_sum - 1.0).abs() < 3e-4, "{rate}");
    let mut rng = Rng::with_seed(4);
    let runs = std::iter::repeat_with(|| [vec![0; rng.usize(2..=7)], vec![1]].concat());
    round_trip(&table, &runs.flatten().take(20_000).collect::<Vec<u8>>(), None);
}

#[test]
fn noise_decodes_to_an_error_or_to_valid_items() {
    let mut rng = Rng::with_seed(5);
    let paths = PathTable::run_length_limited(300, 1, 3, 12).unwrap();
    let trees = TreeTable::new(100, 32).unwrap();
    let mut valid = 0;
    for _ in 0..2000 {
        let (nodes, mut bits, mut steps) = (rng.u32(..=100), [0; 25], vec![0; rng.usize(..=300)]);
        let _ = read_packet(&exact::noise(&mut rng, 60), |decoder| {
            decoder.decode_tree(&mut bits, nodes)?;
            trees.rank(&bits, nodes, &mut [0; 30]).unwrap();
            decoder.decode_path(&paths, &mut steps, None)?;
            paths.rank(&steps, None, &mut [0; 30]).unwrap();
            valid += 1;
            Ok(())
        });
    }
    assert!((100..1900).contains(&valid), "{valid}");
}
